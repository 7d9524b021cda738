CREATE TEMPORARY VIEW t AS VALUES ('a', 1), ('a', 2), ('a', 4), ('b', 8) AS v(g, n);

SELECT n, rank() OVER w, sum(n) OVER w, lag(n) OVER w FROM t WINDOW w AS (PARTITION BY g ORDER BY n DESC) ORDER BY n;
--> 1 | 3 | 7 | 2
--> 2 | 2 | 6 | 4
--> 4 | 1 | 4 | NULL
--> 8 | 1 | 8 | NULL
SELECT sum(n) OVER (ORDER BY n ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING), sum(n) OVER (ORDER BY n DESC RANGE 2 PRECEDING) FROM t ORDER BY n;
--> 3 | 3
--> 7 | 6
--> 14 | 4
--> 12 | 8
SELECT g, sum(n) / sum(sum(n)) OVER () > 0.5 FROM t GROUP BY g ORDER BY row_number() OVER (ORDER BY g DESC);
--> b | true
--> a | false
SELECT rank() FROM t;
--! WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE
SELECT n FROM t WHERE rank() OVER (ORDER BY n) = 1;
--! UNSUPPORTED_EXPR_FOR_OPERATOR
SELECT sum(n) OVER w FROM t;
--! MISSING_WINDOW_SPECIFICATION
SELECT sum(n) OVER (ORDER BY g RANGE 1 PRECEDING) FROM t;
--! DATATYPE_MISMATCH.RANGE_FRAME_INVALID_TYPE
SELECT sum(n) OVER (ORDER BY n ROWS BETWEEN 2 FOLLOWING AND 1 FOLLOWING) FROM t;
--! DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_WRONG_COMPARISON

SELECT posexplode(array('x', 'y')) AS (i, v), i + 1;
--> 0 | x | 1
--> 1 | y | 2
SELECT explode(array(min(n), max(n))) FROM t;
--: col int
--> 1
--> 8
SELECT n, e.v FROM t LATERAL VIEW OUTER explode(filter(array(1, 2), x -> x > n)) e AS v WHERE n < 4;
--> 1 | 2
--> 2 | NULL
SELECT * FROM inline(array(struct(1, 'a'))) AS i(p, q), range(3, 0, -2);
--> 1 | a | 1
--> 1 | a | 3
SELECT transform(array(1, 2), x -> aggregate(array(x, n), 0, (total, x) -> total + x)) FROM t WHERE n = 8;
--> [9,10]
SELECT 1 + explode(array(1));
--! UNSUPPORTED_GENERATOR.NESTED_IN_EXPRESSIONS
SELECT explode(map(1, 2)) AS one;
--! UDTF_ALIAS_NUMBER_MISMATCH
SELECT * FROM range(1, 2, 0);
--! FAILED_FUNCTION_CALL
SELECT * FROM range(0, 10, 1, 2000000000);
--! TOO_MANY_PARTITIONS
