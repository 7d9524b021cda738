SELECT 1Y + 1S AS a, 1 + 1F AS b, 1 + '1' AS c, 1.5 + '1' AS d, 1 / 1 AS e, 1L div 1 AS f, NULL + NULL AS g;
--: a smallint, b double, c bigint, d double, e double, f bigint, g double
SELECT 1.5 + 10 AS a, 1.5 * 2.25 AS b, 1.5 / 3 AS c, 1.5 % 0.25 AS d, 1.5 + CAST(1 AS INT) AS e;
--: a decimal(4,1), b decimal(6,3), c decimal(7,6), d decimal(2,2), e decimal(12,1)
SELECT CAST(1 AS DECIMAL(38,18)) * CAST(1 AS DECIMAL(38,18)) AS a, coalesce(CAST(1 AS DECIMAL(38,0)), 0.5) AS b;
--: a decimal(38,6), b decimal(38,0)
SELECT array(1, 2.5) AS a, coalesce(DATE '2024-02-09', now()) AS b, if(true, array(1), array(2L)) AS c;
--: a array<decimal(11,1)>, b timestamp, c array<bigint>
SELECT 1 = '1', 1.0 = 1, DATE '2024-02-09' = '2024-2-9', (1, 'a') < (1, 'b'), array(1, 2) > array(1L), 2 IN ('1', 2.0);
--> true | true | true | true | true | true
SELECT 1 = true;
--! DATATYPE_MISMATCH
SELECT '1' + '1';
--! DATATYPE_MISMATCH
SELECT map(1, 1) = map(1, 1);
--! DATATYPE_MISMATCH
SELECT upper(1, 2);
--! WRONG_NUM_ARGS
SELECT upper(array(1));
--! DATATYPE_MISMATCH
SELECT round(1.5, x) FROM VALUES (1) t(x);
--! DATATYPE_MISMATCH
SELECT upper(DISTINCT 'a');
--! INVALID_SQL_SYNTAX
SELECT mask('a', colour => 'x');
--! UNRECOGNIZED_PARAMETER_NAME

SET spark.sql.ansi.enabled=false;
SELECT '1' + '1' AS a, 1 + 1F AS b, coalesce(1, 'x') AS c, 1 = true AS d, 1 = '1.5' AS e;
--: a double, b float, c string, d boolean, e boolean
--> 2.0 | 2.0 | 1 | true | true
