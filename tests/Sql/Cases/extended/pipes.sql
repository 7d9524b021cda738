CREATE TEMPORARY VIEW t AS VALUES ('a', 1), ('a', 2), ('b', 4) AS v(g, n);

FROM t |> WHERE n > 1 |> EXTEND n * 10 AS m |> SET n = -n |> DROP g |> SELECT *, t.n AS before |> ORDER BY m |> LIMIT 1;
--: n int, m int, before int
--> -2 | 20 | 2
TABLE t |> AGGREGATE sum(n) AS total GROUP BY g |> AS s |> JOIN t USING (g) |> WHERE s.total > n |> SELECT n;
--> 1
--> 2
VALUES (1) |> UNION ALL VALUES (2) |> AGGREGATE max(col1);
--> 2
FROM t SELECT max(n);
--> 4
FROM t |> SELECT sum(n);
--! PIPE_OPERATOR_CONTAINS_AGGREGATE_FUNCTION
FROM t |> AGGREGATE n;
--! PIPE_OPERATOR_AGGREGATE_EXPRESSION_CONTAINS_NO_AGGREGATE_FUNCTION
FROM t |> SELECT g |> ORDER BY n;
--! UNRESOLVED_COLUMN
