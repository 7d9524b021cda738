CREATE TEMPORARY VIEW l AS VALUES (1, 'a'), (2, 'b'), (NULL, 'n') AS v(k, x);
CREATE TEMPORARY VIEW r AS VALUES (2, 'B'), (3, 'C') AS v(k, y);

SELECT * FROM l JOIN r ON l.k = r.k;
--: k int, x string, k int, y string
--> 2 | b | 2 | B
SELECT * FROM l NATURAL RIGHT JOIN r;
--: k int, x string, y string
--> 2 | b | B
--> 3 | NULL | C
SELECT k, l.k, r.* FROM l FULL JOIN r USING (k) WHERE k IS NOT NULL ORDER BY r.k, k;
--> 1 | 1 | NULL | NULL
--> 2 | 2 | 2 | B
--> 3 | NULL | 3 | C
SELECT * FROM l SEMI JOIN r USING (k);
--> 2 | b
SELECT x FROM l LEFT ANTI JOIN r ON l.k = r.k;
--> a
--> n
SELECT /*+ BROADCAST(a), MERGE(nobody), UNKNOWN */ count(*) FROM l a, l b CROSS JOIN r;
--> 18

SELECT x, y FROM l LEFT JOIN LATERAL (SELECT y FROM r WHERE r.k > l.k ORDER BY y LIMIT 1) ORDER BY x;
--> a | B
--> b | C
--> n | NULL
SELECT x, n FROM l, LATERAL explode(sequence(1, k)) AS e(n);
--> a | 1
--> b | 1
--> b | 2

SELECT * FROM l JOIN r USING (x);
--! UNRESOLVED_USING_COLUMN_FOR_JOIN
SELECT * FROM l JOIN r ON 1;
--! JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE
SELECT * FROM l, (SELECT x);
--! UNRESOLVED_COLUMN
SELECT * FROM l RIGHT JOIN LATERAL (SELECT x);
--! INVALID_LATERAL_JOIN_TYPE
