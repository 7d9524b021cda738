-- A column with no alias is named as Spark names it.
SELECT nvl(x, 0), if(x > 1, 'a', 'b'), sqrt(x), x + '1', x BETWEEN 0 AND 2, DATE '2024-02-09' + x FROM VALUES (1) t(x);
--: nvl(x, 0) int, (IF((x > 1), a, b)) string, SQRT(x) double, (x + 1) bigint, between(x, 0, 2) boolean, date_add(DATE '2024-02-09', x) date
--> 1 | b | 1.0 | 2 | true | 2024-02-10
SELECT stddev(x), first(x, true), percentile_cont(0.5) WITHIN GROUP (ORDER BY x DESC) FROM VALUES (1) t(x);
--: stddev(x) double, first(x) int, percentile_cont(0.5) WITHIN GROUP (ORDER BY x DESC) double
--> NULL | 1 | 1.0
