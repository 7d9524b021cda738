CREATE TEMPORARY VIEW t AS SELECT col1 COLLATE UTF8_LCASE AS s FROM VALUES ('b'), ('A'), ('a'), ('C');

SELECT lower(s), count(*) FROM t GROUP BY s ORDER BY s;
--> a | 2
--> b | 1
--> c | 1
SELECT count(*) FROM (SELECT DISTINCT s FROM t);
--> 3
SELECT s FROM t EXCEPT SELECT 'a' COLLATE UTF8_LCASE;
--> C
--> b
SELECT max(n) FROM (SELECT count(*) OVER (PARTITION BY s) AS n FROM t);
--> 2
