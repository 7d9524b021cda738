CREATE TEMPORARY VIEW t AS VALUES (1), (2), (3) AS v(n);
CREATE FUNCTION scaled(x INT, factor INT DEFAULT 10) RETURNS BIGINT RETURN x * factor;
CREATE TEMPORARY FUNCTION below(x INT) RETURN SELECT count(*) FROM t WHERE n < x;
CREATE TEMPORARY FUNCTION above(x INT) RETURNS TABLE (m STRING) RETURN SELECT n FROM t WHERE n > above.x;

SELECT scaled(2), scaled(factor => 3, x => '4') AS named;
--: spark_catalog.default.scaled(2) bigint, named bigint
--> 20 | 12
SELECT scaled(sum(n)), transform(array(1), x -> scaled(5, x)) FROM t;
--> 60 | [5]
SELECT n, below(n + 1) FROM t WHERE below(n) > 0;
--> 2 | 2
--> 3 | 3
SELECT n, m FROM t, LATERAL above(n + 1);
--: n int, m string
--> 1 | 3
SHOW USER FUNCTIONS LIKE 's*|a*';
--> above
--> spark_catalog.default.scaled
DESCRIBE FUNCTION scaled;
--> Function: spark_catalog.default.scaled
--> Type: SCALAR
--> Input: x INT, factor INT DEFAULT 10
--> Returns: BIGINT

SELECT scaled();
--! WRONG_NUM_ARGS
SELECT above(1);
--! NOT_A_SCALAR_FUNCTION
CREATE FUNCTION kept() RETURN below(1);
--! INVALID_TEMP_OBJ_REFERENCE
CREATE OR REPLACE FUNCTION scaled(x INT) RETURN scaled(x);
--! CYCLIC_FUNCTION_REFERENCE
CREATE FUNCTION broken(x INT) RETURN y;
--! UNRESOLVED_COLUMN
DROP FUNCTION scaled;
SELECT scaled(1);
--! UNRESOLVED_ROUTINE
