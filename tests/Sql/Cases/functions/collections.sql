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

-- Several rows at once, with nulls at each level.
CREATE TEMPORARY VIEW pairs AS VALUES (1, array(3, NULL, 1, 3), array(1, 7, NULL)), (2, array(), array(NULL)), (3, NULL, array(2)), (4, array(5, 4), array(NULL, 6)), (5, array(5), NULL), (6, array(2, 9), array(8)) AS t(k, a, b);
SELECT k, array_union(a, b), array_intersect(a, b), array_except(a, b), arrays_overlap(a, b), concat(a, b) FROM pairs;
--> 1 | [3,null,1,7] | [null,1] | [3] | true | [3,null,1,3,1,7,null]
--> 2 | [null] | [] | [] | false | [null]
--> 3 | NULL | NULL | NULL | NULL | NULL
--> 4 | [5,4,null,6] | [] | [5,4] | NULL | [5,4,null,6]
--> 5 | NULL | NULL | NULL | NULL | NULL
--> 6 | [2,9,8] | [] | [2,9] | false | [2,9,8]
SELECT k, array_remove(a, k + 2), array_contains(a, k), array_position(a, k), array_compact(a), slice(a, -2, k), array_prepend(a, get(b, 0)), array_repeat(b, k - 3) FROM pairs;
--> 1 | [null,1] | true | 3 | [3,1,3] | [1] | [1,3,null,1,3] | []
--> 2 | [] | false | 0 | [] | [] | [null] | []
--> 3 | NULL | NULL | NULL | NULL | NULL | NULL | []
--> 4 | [5,4] | true | 2 | [5,4] | [5,4] | [null,5,4] | [[null,6]]
--> 5 | [5] | true | 1 | [5] | [] | [null,5] | [null,null]
--> 6 | [2,9] | false | 0 | [2,9] | [2,9] | [8,2,9] | [[8],[8],[8]]
SELECT k, array_sort(array_compact(concat(a, b, sequence(1, k))), (x, y) -> y % 5 - x % 5), aggregate(a, '', (s, x) -> concat_ws('-', s, string(x)), s -> length(s)), exists(a, x -> 6 / (x - 4) > 0) FROM pairs;
--> 1 | [3,3,7,1,1,1] | 6 | NULL
--> 2 | [2,1] | 0 | false
--> 3 | NULL | NULL | NULL
--> 4 | [4,4,3,2,6,1,5] | 4 | true
--> 5 | NULL | 2 | true
--> 6 | [9,4,8,3,2,2,1,6,5] | 4 | true
SELECT k, map_values(map_zip_with(map(1, k, k + 1, 0), map(3, 'a', 0, 'b'), (key, x, y) -> concat_ws('', string(x), y))) FROM pairs WHERE k < 3;
--> 1 | ["1","0","a","b"]
--> 2 | ["2","0a","b"]
SELECT k, p, x FROM pairs LATERAL VIEW OUTER posexplode(slice(a, 2, 2)) AS p, x WHERE k < 5;
--> 1 | 0 | NULL
--> 1 | 1 | 1
--> 2 | NULL | NULL
--> 3 | NULL | NULL
--> 4 | 0 | 4
SELECT count(*), sum(p), sum(x) FROM range(3) LATERAL VIEW posexplode(sequence(id, id + 4999)) AS p, x;
--> 15000 | 37492500 | 37507500
SELECT size(array_repeat(array_repeat(1, 100000), 100000));
--! COLLECTION_SIZE_LIMIT_EXCEEDED
SELECT size(array_repeat(repeat('x', 1000), 16000000));
--! COLLECTION_SIZE_LIMIT_EXCEEDED

-- The rounds of a lambda free their memory as they go.
SELECT aggregate(sequence(1L, 3000000 + id), 0L, (a, x) -> a + x) FROM range(1);
--> 4500001500000
SELECT size(aggregate(sequence(1, 20000 + int(id)), array(0), (a, x) -> concat(a, array(x)))) FROM range(1);
--> 20001
SELECT count_if(aggregate(sequence(1L, 1 + id * 100), '', (a, x) -> a || s) = repeat(s, 1 + id * 100)) FROM (SELECT id, id || 'abc' s FROM range(30));
--> 30
SELECT array_sort(sequence(200000 + id, 1), (a, b) -> int(a - b)) = sequence(1, 200000 + id) FROM range(1);
--> true
