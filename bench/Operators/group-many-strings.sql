SELECT count(*), max(n), max(total) FROM (SELECT name, count(*) AS n, sum(amount) AS total FROM facts GROUP BY name)
