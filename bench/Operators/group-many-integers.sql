SELECT count(*), max(n), max(total) FROM (SELECT many, count(*) AS n, sum(amount) AS total FROM facts GROUP BY many)
