-- # small side
SELECT count(*), sum(v1), sum(v2), max(id4) FROM facts JOIN small USING (id1)

-- # medium side
SELECT count(*), sum(v1), sum(v2), max(medium.id5) FROM facts JOIN medium USING (id2)

-- # medium side, outer
SELECT count(*), sum(v1), sum(v2) FROM facts LEFT JOIN medium USING (id2)

-- # on a string
SELECT count(*), sum(v1), sum(v2) FROM facts JOIN medium USING (id5)

-- # big side
SELECT count(*), sum(v1), sum(v2), max(id6) FROM facts JOIN big USING (id3)

-- # anti
SELECT count(*), sum(v1) FROM facts WHERE NOT EXISTS (SELECT 1 FROM big WHERE big.id3 = facts.id3)

-- # between
SELECT count(*), sum(band) FROM events JOIN bands ON score BETWEEN lo AND hi

-- # within a period, outer
SELECT count(*), count(band), sum(band) FROM events LEFT JOIN bands ON ts >= opens AND ts < closes

-- # overlapping ranges
SELECT count(*), sum(band) FROM events JOIN bands ON score <= hi AND score + 300 >= lo WHERE id < 500000

-- # inequality
SELECT count(*), sum(v2) FROM (SELECT score FROM events WHERE id < 500000) JOIN medium ON score < id2
