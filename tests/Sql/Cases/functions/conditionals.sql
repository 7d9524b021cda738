-- An argument that a function looks at twice is computed once.
SELECT count_if(a <> b) FROM (SELECT rand(1) BETWEEN 0.4 AND 0.6 AS a, abs(rand(1) - 0.5) <= 0.1 AS b FROM range(1000));
--> 0
SELECT count_if(x = 1), count(x) > 0 FROM (SELECT nullif(floor(rand(1) * 2), 1) AS x FROM range(1000));
--> 0 | true
SELECT transform(array(1, 2), x -> x + rand(1) BETWEEN 2 AND x + 1);
--> [false,true]
SELECT count(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(nullif(id, 1), 2), 3), 4), 5), 6), 7), 8), 9), 10), 11), 12), 13), 14), 15), 16), 17), 18), 19), 20), 21), 22), 23), 24), 25), 26), 27), 28), 29), 30)) FROM range(40);
--> 10

-- A constant that fails does so only in a row that reaches it.
SELECT if(id < 5, id, 1 div 0) FROM range(1);
--> 0
SELECT if(id < 5, id, 1 div 0) FROM range(6);
--! DIVIDE_BY_ZERO
