CREATE TEMPORARY VIEW s AS VALUES ('a', 1, 10), ('a', 2, 20), ('b', 1, 30) AS v(g, h, n);

SELECT g, sum(n), count(*) FILTER (WHERE n > 10), count(DISTINCT h) FROM s GROUP BY 1;
--: g string, sum(n) bigint, count(1) FILTER (WHERE (n > 10)) bigint, count(DISTINCT h) bigint
--> a | 30 | 1 | 2
--> b | 30 | 1 | 1
SELECT h + 1 AS next, max(n) AS top, top + next FROM s GROUP BY next HAVING top > 20;
--> 2 | 30 | 32
SELECT 1 + h, min(n) FROM s GROUP BY h + 1 ORDER BY count(*);
--> 3 | 20
--> 2 | 10
SELECT upper(g), avg(n) FROM s GROUP BY ALL;
--> A | 15.0
--> B | 30.0
SELECT sum(n) AS n FROM s GROUP BY g HAVING max(n) = 20 AND n = 30;
--> 30
SELECT 1 FROM s HAVING count(*) = 3;
--> 1
SELECT (SELECT max(n) FROM s) > n, count(*) FROM s GROUP BY (SELECT max(n) FROM s) > n;
--> false | 1
--> true | 2
SELECT count(*) FROM VALUES map(1, 2, 3, 4), map(3, 4, 1, 2) GROUP BY col1;
--> 2

SELECT g, h, sum(h), grouping(h), grouping_id() FROM s GROUP BY ROLLUP (g, h) HAVING g IS NULL OR g = 'a';
--> NULL | NULL | 4 | 1 | 3
--> a | 1 | 1 | 0 | 0
--> a | 2 | 2 | 0 | 0
--> a | NULL | 3 | 1 | 1
SELECT count(*) FROM (SELECT 1 FROM s GROUP BY g, h WITH CUBE);
--> 8
SELECT g, count(*) FROM s GROUP BY GROUPING SETS ((g), (), ()) ORDER BY grouping(g), g;
--> a | 2
--> b | 1
--> NULL | 3
--> NULL | 3

SELECT * FROM s PIVOT (sum(n) FOR h IN (1, 2 AS two));
--: g string, 1 bigint, two bigint
--> a | 10 | 20
--> b | 30 | NULL
SELECT * FROM s PIVOT (count(n) c, max(n) m FOR (g, h) IN (('a', 2) x, ('b', 2) y));
--: x_c bigint, x_m int, y_c bigint, y_m int
--> 1 | 20 | NULL | NULL
SELECT * FROM VALUES ('k', 1, NULL) AS t(id, p, q) UNPIVOT (v FOR c IN (p, q));
--: id string, c string, v int
--> k | p | 1
SELECT c, v FROM VALUES (1, NULL) AS t(p, q) UNPIVOT INCLUDE NULLS (v FOR c IN (p AS first, q));
--> first | 1
--> q | NULL

SELECT g, h FROM s GROUP BY g;
--! MISSING_AGGREGATION
SELECT g, count(*) FROM s;
--! MISSING_GROUP_BY
SELECT g FROM s WHERE sum(n) > 1;
--! INVALID_WHERE_CONDITION
SELECT sum(max(n)) FROM s;
--! NESTED_AGGREGATE_FUNCTION
SELECT sum(n) FROM s GROUP BY 1;
--! GROUP_BY_POS_AGGREGATE
SELECT g FROM s GROUP BY g HAVING n > 1;
--! UNRESOLVED_COLUMN
SELECT grouping(g) FROM s GROUP BY g;
--! UNSUPPORTED_GROUPING_EXPRESSION
