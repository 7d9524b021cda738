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
