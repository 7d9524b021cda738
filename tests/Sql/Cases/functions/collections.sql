CREATE TEMPORARY VIEW lists AS VALUES (1, array(3, NULL, 1)), (2, array()), (3, NULL), (4, array(5)) AS t(k, a);

SELECT k, transform(a, x -> x + k), filter(a, (x, i) -> i <> 1), exists(a, x -> x > 4), aggregate(a, 0, (n, x) -> n + k) FROM lists;
--> 1 | [4,null,2] | [3,1] | NULL | 3
--> 2 | [] | [] | false | 0
--> 3 | NULL | NULL | NULL | NULL
--> 4 | [9] | [5] | true | 4
SELECT k, try_element_at(a, -2), get(a, 0), array_sort(a), array_insert(a, -3, 0), zip_with(a, array(k), (x, y) -> x * y) FROM lists;
--> 1 | NULL | 3 | [1,3,null] | [3,0,null,1] | [3,null,null]
--> 2 | NULL | NULL | [] | [0,null,null] | [null]
--> 3 | NULL | NULL | NULL | NULL | NULL
--> 4 | NULL | 5 | [5] | [0,null,5] | [20]
SELECT a[1] FROM lists;
--! INVALID_ARRAY_INDEX
SELECT array((1 AS x, 'a' AS y), NULL).y, map(1.5, 'a')[1.50], map('a', 1).b, array_union(array(0.0D), array(-0.0D, NULL));
--> ["a",null] | a | NULL | [0.0,null]
SELECT sequence(DATE '2024-01-31', DATE '2024-03-31', INTERVAL 1 MONTH), sequence(127Y, 126Y), sequence(1, 1, 0);
--> [2024-01-31,2024-02-29,2024-03-31] | [127,126] | [1]
SELECT sequence(1, 2000000000);
--! COLLECTION_SIZE_LIMIT_EXCEEDED
SELECT map(NULL, 1);
--! NULL_MAP_KEY
SELECT transform_keys(map(1, 1, 2, 2), (k, v) -> 0);
--! DUPLICATED_MAP_KEY
SELECT count(*) FROM VALUES (map(1, 1, 2, 2)), (map(2, 2, 1, 1)) t(m) GROUP BY m;
--> 2
SET spark.sql.mapKeyDedupPolicy=LAST_WIN;
SELECT map_concat(map(1, 'a', 2, 'b'), map(1, 'c'));
--> {1:"c",2:"b"}

-- Elements after the one that decides are not tested.
SELECT exists(a, x -> 1 / x > 0), forall(a, x -> 1 / x < 0) FROM VALUES (array(1, 0)), (array(-1, NULL)), (NULL) t(a);
--> true | false
--> NULL | NULL
--> NULL | NULL
SELECT exists(array(-1, 0), x -> 1 / x > 0);
--! DIVIDE_BY_ZERO
