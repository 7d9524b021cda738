-- Names, aliases, stars and the order of clauses.
CREATE TEMPORARY VIEW t AS SELECT * FROM VALUES (1, 'a', named_struct('x', 10, 'y', 11)), (2, 'b', named_struct('x', 20, 'y', 21)) AS v(id, name, s);

SELECT id, t.name, s.x, t.s.y, id + 1, CAST(id AS STRING), upper(name) FROM t WHERE id = 1;
--: id int, name string, x int, y int, (id + 1) int, id string, upper(name) string
--> 1 | a | 10 | 11 | 2 | 1 | A
SELECT 1 + 2 * 3, 1 << 2 + 1, 7 & 3 | 8, -2147483648, NOT 1 = 2 AND 2 > 1, 'a' 'b' || 'it''s\t!' = 'abit\'s\u0009!';
--> 7 | 8 | 11 | -2147483648 | true | true
SELECT 1Y a, 1S b, 1L c, 1F d, 1D e, 1.50 f, 1E2 g, 3000000000 h, 1BD i;
--: a tinyint, b smallint, c bigint, d float, e double, f decimal(3,2), g double, h bigint, i decimal(1,0)
SELECT /* a /* nested */ comment */ 1 AS select, 2 year, 3 `a``b`;
--: select int, year int, a`b int

SELECT * EXCEPT (name, s.y) FROM t WHERE id = 2;
--: id int, s struct<x:int>
--> 2 | {"x":20}
SELECT s.*, concat_ws('-', t.* EXCEPT (s)) FROM t WHERE id = 1;
--> 10 | 11 | 1-a
SELECT id, id FROM t UNION ALL SELECT 3, 4 ORDER BY 2 DESC LIMIT 2;
--> 3 | 4
--> 2 | 2

-- An alias is in reach of the items after it, but a column of the input wins.
SELECT id * 2 AS a, a + 1 AS b, a + b AS id, id FROM t WHERE id = 2;
--> 4 | 5 | 9 | 2
SELECT 1 AS a, 2 AS a, a;
--! AMBIGUOUS_LATERAL_COLUMN_ALIAS

-- In ORDER BY, an alias wins.
SELECT -id AS id FROM t ORDER BY id;
--> -2
--> -1
SELECT name FROM t ORDER BY s.x DESC;
--> b
--> a
SELECT DISTINCT name FROM t ORDER BY id;
--! UNRESOLVED_COLUMN
SELECT * FROM VALUES (2, NULL), (1, 5), (1, NULL) ORDER BY ALL NULLS LAST;
--> 1 | 5
--> 1 | NULL
--> 2 | NULL
SELECT id FROM range(10) ORDER BY id LIMIT 1 + 1 OFFSET 7;
--> 7
--> 8
SELECT /*+ REPARTITION(100001) */ id FROM range(3);
--! TOO_MANY_PARTITIONS
SELECT /*+ REPARTITION(1) */ id FROM range(3) DISTRIBUTE BY id SORT BY id;
--> 0
--> 1
--> 2
SELECT count(*) FROM range(100) TABLESAMPLE (7 ROWS);
--> 7
SELECT count(*) BETWEEN 400 AND 600 FROM range(1000) TABLESAMPLE (50 PERCENT) REPEATABLE (1);
--> true
SELECT 'abc' LIKE ANY ('x%', 'a%'), 'abc' NOT LIKE ALL ('x%', 'a%'), NULL IS NOT DISTINCT FROM NULL, NULL IS NOT TRUE;
--> true | false | true | true
SELECT trim(LEADING 'x' FROM 'xxax'), substring('hello' FROM 2 FOR 2), position('l' IN 'hello'), extract(YEAR FROM DATE '2024-05-06');
--> ax | el | 3 | 2024

SELECT nme FROM t;
--! UNRESOLVED_COLUMN.WITH_SUGGESTION
SELECT id FROM t, t u;
--! AMBIGUOUS_REFERENCE
SELECT * FROM nowhere;
--! TABLE_OR_VIEW_NOT_FOUND
SELECT nothing(1);
--! UNRESOLVED_ROUTINE
SELECT id FROM t ORDER BY 2;
--! ORDER_BY_POS_OUT_OF_RANGE
SELECT id FROM t LIMIT -1;
--! INVALID_LIMIT_LIKE_EXPRESSION.IS_NEGATIVE
SELECT id FROM t WHERE id;
--! DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN
SELECT * FROM VALUES (1), (1, 2);
--! INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH
SELECT 8 > > 1;
--! PARSE_SYNTAX_ERROR
SELECT 128Y;
--! INVALID_NUMERIC_LITERAL_RANGE
SELECT 1 /* open;
--! UNCLOSED_BRACKETED_COMMENT
