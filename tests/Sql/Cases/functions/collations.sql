CREATE TEMPORARY VIEW names AS SELECT s COLLATE UTF8_LCASE AS s, s AS raw FROM VALUES ('Éa'), ('éA'), ('b') t(s);

SELECT count(DISTINCT s), count(DISTINCT raw), count_if(s = 'ÉA'), count_if(s LIKE 'B%'), lower(max(s)) FROM names;
--> 2 | 3 | 2 | 1 | éa
SELECT upper(s) AS a, length(s) AS b, md5(s) AS c FROM names;
--: a string collate UTF8_LCASE, b int, c string
SELECT replace('aXbxc' COLLATE UTF8_LCASE, 'x', '-'), array_distinct(array('a' COLLATE UNICODE_CI, 'A'));
--> a-b-c | ["a"]
SELECT 'é' COLLATE UNICODE_CI_AI = 'E', 'é' COLLATE UNICODE < 'f', 'a' COLLATE UNICODE < 'A', 'a ' COLLATE UTF8_BINARY_RTRIM = 'a';
--> true | true | true | true
SELECT s = raw FROM names;
--! INDETERMINATE_COLLATION_IN_EXPRESSION
SELECT 'a' COLLATE UTF8_LCASE || 'b' COLLATE UNICODE;
--! COLLATION_MISMATCH
SELECT 'a' COLLATE UTF8_NONE;
--! COLLATION_INVALID_NAME
