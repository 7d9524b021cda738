-- Seconds since 1970 are cut toward zero, except by unix_seconds and a cast.
SELECT unix_timestamp(t), to_unix_timestamp(t), unix_seconds(t), CAST(t AS BIGINT) FROM VALUES (TIMESTAMP '1969-12-31 23:59:58.25') v(t);
--> -1 | -1 | -2 | -2
SELECT unix_timestamp('1969-12-31 23:59:59.9', 'yyyy-MM-dd HH:mm:ss.S');
--> 0
SELECT unix_timestamp(20240209, 'yyyyMMdd');
--! DATATYPE_MISMATCH
SELECT unix_timestamp(DATE '1970-01-02', string(1 / id)) FROM range(1);
--> 86400

-- An argument after a null one raises no error.
SELECT id, nullif(id, 0) + 6 div id, substr(if(id = 0, NULL, 'abc'), nullif(id, 1), 2 div (id * (id - 1))) FROM range(3) ORDER BY id;
--> 0 | NULL | NULL
--> 1 | 7 | NULL
--> 2 | 5 | b
SELECT nullif(id, 1) + 6 div id FROM range(3);
--! DIVIDE_BY_ZERO

SELECT transform(NULL, x -> 1);
--! DATATYPE_MISMATCH
SELECT concat(array('a'), NULL);
--! DATATYPE_MISMATCH
SELECT percentile(id, array('0.1')) FROM range(3);
--! DATATYPE_MISMATCH
SELECT last(DISTINCT x) FROM VALUES (1), (2), (1) t(x);
--> 1
SELECT * FROM (SELECT 'a' k, 'x' v) PIVOT (count(v) n, min(v) m FOR k IN ('b'));
--> 0 | NULL

SELECT to_utc_timestamp(t, 'Mars/Base') FROM (SELECT timestamp(nullif(id, 0)) t FROM range(1));
--! INVALID_TIMEZONE
SELECT try_make_timestamp(2024, 2, 30, 0, 0, 0, 'Mars/Base');
--! INVALID_TIMEZONE
SELECT from_utc_timestamp(timestamp_micros(9223372036854775807), '+01:00');
--! ARITHMETIC_OVERFLOW
SELECT to_timestamp(20240209, 'yyyyMMdd');
--! DATATYPE_MISMATCH
SELECT try_to_date('0000 AD', 'yyyy G'), try_to_number('\t4', '9'), try_to_number('4- ', '9MI');
--> NULL | 4 | NULL
SELECT next_day('2024-02-09', 'ſat'), date_trunc('mınute', '2024-02-09 18:05:30');
--> 2024-02-10 | 2024-02-09 18:05:00
SELECT window(TIMESTAMP '2024-02-09 18:05:30', 60000000).end;
--> 2024-02-09 18:06:00

SELECT '<' || to_char(0, '999S') || '>', to_char(-0.25, 'S9.99'), to_char(-5, 'S999');
--> <+   > |  -.25 |   -5
SELECT to_char(5, '9SPR');
--! INVALID_FORMAT
SELECT parse_url('x://a.1b/', 'HOST'), parse_url('x://10.0.0.256', 'AUTHORITY'), parse_url('/?ab=1', 'QUERY', 'a.'), try_parse_url('http://', 'PATH');
--> NULL | 10.0.0.256 | 1 | NULL
SELECT s.2nd, .5e1 FROM (SELECT named_struct('2nd', 7) s);
--> 7 | 5.0

-- A seed draws the numbers that rand does.
SELECT (SELECT collect_list(id) FROM range(0, 40, 1, 1) TABLESAMPLE (30 PERCENT) REPEATABLE (9))
  = (SELECT collect_list(id) FROM range(0, 40, 1, 1) WHERE rand(9) < 0.3);
--> true

-- A Windows time zone id keeps daylight saving.
SET TIME ZONE 'W. Europe Standard Time';
SELECT current_timezone(), timestamp_seconds(0), TIMESTAMP '2024-07-01 00:00:00Z';
--> Europe/Berlin | 1970-01-01 01:00:00 | 2024-07-01 02:00:00
SELECT sequence(DATE '2024-03-30', DATE '2024-04-02', make_interval(0, 0, 0, 1, 23));
--> [2024-03-30,2024-04-01]

SET spark.sql.legacy.statisticalAggregate = true;
SET spark.sql.legacy.allowHashOnMapType = true;
SELECT stddev(1), regr_slope(1, 1), hash(map(1, 2)) = hash(1, 2);
--> NaN | NULL | true
