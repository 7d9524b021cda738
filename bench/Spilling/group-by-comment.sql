SELECT count(*), max(n), max(quantity), min(l_comment)
FROM (SELECT l_comment, count(*) AS n, sum(l_quantity) AS quantity FROM lineitem GROUP BY l_comment)
