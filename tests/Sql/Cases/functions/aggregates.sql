-- Several partitions, so that states are merged.
CREATE TEMPORARY VIEW n AS SELECT id, id % 3 AS g FROM range(0, 1000, 1, 4);

SELECT g, first(id), last(id), max_by(id, -id), median(id), bit_xor(g), size(collect_set(id % 10)), mode(id div 900) FROM n GROUP BY g;
--> 0 | 0 | 999 | 0 | 499.5 | 0 | 10 | 0
--> 1 | 1 | 997 | 1 | 499.0 | 1 | 10 | 0
--> 2 | 2 | 998 | 2 | 500.0 | 2 | 10 | 0
SELECT round(var_pop(id + 1e9), 3), stddev(0.1D), corr(id, -2 * id), corr(id, 1), round(skewness(id * id), 3), round(kurtosis(id), 3) FROM n;
--> 83333.25 | 0.0 | -1.0 | NULL | 0.639 | -1.2
SELECT abs(approx_count_distinct(id, 0.02) - 1000) < 60, percentile_disc(0.1) WITHIN GROUP (ORDER BY id DESC) FROM n;
--> true | 900.0
SELECT listagg(DISTINCT g, '<') WITHIN GROUP (ORDER BY g), percentile(g, 0.5, g) FROM n;
--> 0<1<2 | 2.0
SELECT count(id), sum(id), collect_list(id), stddev(id), median(id), approx_count_distinct(id), bit_or(id) FROM n WHERE id < 0;
--> 0 | NULL | [] | NULL | NULL | 0 | NULL
SELECT sum(1.5) AS a, avg(1.5) AS b, sum(1) AS c, avg(INTERVAL 1 DAY) AS d FROM n;
--: a decimal(12,1), b decimal(6,5), c bigint, d interval day to second
SELECT sum(9223372036854775807L) FROM n;
--! ARITHMETIC_OVERFLOW
SELECT percentile(id, 1.5) FROM n;
--! DATATYPE_MISMATCH
SELECT percentile_cont(0.5) FROM n;
--! INVALID_WITHIN_GROUP_EXPRESSION
SELECT try_avg(m), avg(d) FROM VALUES (INTERVAL 2147483647 MONTHS, INTERVAL 1 DAY), (INTERVAL 1 MONTH, INTERVAL 2 DAYS) t(m, d);
--> NULL | 1 12:00:00.000000000
SELECT approx_percentile(x, array(0, 0.5, 1)), approx_percentile(9007199254740993L, 0.5) FROM VALUES (double('NaN')), (2), (1) t(x);
--> [1.0,2.0,NaN] | 9007199254740993

-- Strings that were joined in several tasks, of which some had only nulls or empty strings.
SELECT id % 3, listagg(CASE WHEN id % 3 = 0 OR id = 1 THEN NULL WHEN id < 6 THEN '' ELSE string(id) END, '-') FROM range(0, 12, 1, 4) GROUP BY 1;
--> 0 | NULL
--> 1 | -7-10
--> 2 | --8-11

-- Gathering and choosing over frames that are long enough to be merged from states.
SELECT count_if(l = sequence(greatest(id - 99, 0), id)), count_if(m = id - least(id, 99) / 2), count_if(b = string(id)), count_if(f = greatest(id - 99, 0)), count_if(size(s) = least(id + 1, 7)) FROM (SELECT id, collect_list(id) OVER w l, percentile(id, 0.5) OVER w m, max_by(string(id), id) OVER w b, first(id) OVER w f, collect_set(id % 7) OVER w s FROM range(500) WINDOW w AS (ORDER BY id ROWS 99 PRECEDING));
--> 500 | 500 | 500 | 500 | 500
SELECT approx_percentile(CAST(x AS DECIMAL(38, 18)), array(0.5, 1)), approx_percentile(float(x), 0.5), median(-0.0D), max_by(x, 1), min_by(x, 'a'), max_by(x, NULL, 2) FROM VALUES (1.5), (2.25), (NULL), (7) t(x);
--> [2.250000000000000000,7.000000000000000000] | 2.25 | -0.0 | 7.00 | 7.00 | NULL
SELECT approx_percentile(x, array(0.5)), approx_percentile(-x, 0.5), approx_percentile(x, array(0.5)) FILTER (WHERE x < 0) FROM VALUES (99999999999999999999BD) t(x);
--> [99999999999999999999] | -99999999999999999999 | NULL
