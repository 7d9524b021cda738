-- # by one string
SELECT id1, sum(v1) FROM groups GROUP BY id1

-- # by two strings
SELECT count(*), sum(s) FROM (SELECT sum(v1) AS s FROM groups GROUP BY id1, id2)

-- # by many strings
SELECT count(*), sum(s), sum(a) FROM (SELECT sum(v1) AS s, avg(v3) AS a FROM groups GROUP BY id3)

-- # means
SELECT id4, avg(v1), avg(v2), avg(v3) FROM groups GROUP BY id4

-- # sums by many integers
SELECT count(*), sum(a), sum(b), sum(c) FROM (SELECT sum(v1) a, sum(v2) b, sum(v3) c FROM groups GROUP BY id6)

-- # median and deviation
SELECT sum(m), sum(s) FROM (SELECT median(v3) AS m, stddev(v3) AS s FROM groups GROUP BY id4, id5)

-- # spread
SELECT sum(r) FROM (SELECT max(v1) - min(v2) AS r FROM groups GROUP BY id3)

-- # top two of each
SELECT count(*), sum(v3)
FROM (SELECT v3, row_number() OVER (PARTITION BY id6 ORDER BY v3 DESC) AS place FROM groups) WHERE place <= 2

-- # correlation
SELECT sum(r) FROM (SELECT pow(corr(v1, v2), 2) AS r FROM groups GROUP BY id2, id4)

-- # by six keys
SELECT count(*), sum(s), max(n) FROM (SELECT sum(v3) s, count(*) n FROM groups GROUP BY id1, id2, id3, id4, id5, id6)

-- # percentiles
SELECT id4, percentile(v3, 0.9) FROM groups GROUP BY id4
-- duckdb
SELECT id4, quantile_cont(v3, 0.9) FROM groups GROUP BY id4

-- # approximate percentiles
SELECT count(*) FROM (SELECT percentile_approx(v3, 0.5) AS p FROM groups GROUP BY id4) WHERE p BETWEEN 45 AND 55
-- duckdb
SELECT count(*) FROM (SELECT approx_quantile(v3, 0.5) AS p FROM groups GROUP BY id4) WHERE p BETWEEN 45 AND 55

-- # lists and sets
SELECT sum(size(l)), sum(size(s)) FROM (SELECT collect_list(v3) l, collect_set(id1) s FROM groups GROUP BY id6)
-- duckdb
SELECT sum(len(l)), sum(len(s)) FROM (SELECT list(v3) l, list(DISTINCT id1) s FROM groups GROUP BY id6)

-- # at the greatest
SELECT count(s), sum(v) FROM (SELECT max_by(id3, v3) AS s, min_by(v3, v3) AS v FROM groups GROUP BY id6)

-- # running sums
SELECT sum(s) FROM (SELECT sum(v1) OVER (PARTITION BY id6 ORDER BY v3) AS s FROM groups)

-- # pivot
SELECT id4, sum(CASE WHEN v1 = 1 THEN v3 END), sum(CASE WHEN v1 = 2 THEN v3 END), count_if(v2 > 7)
FROM groups GROUP BY id4
