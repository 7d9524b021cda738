-- # count
SELECT count(*) FROM hits

-- # count of some
SELECT count(*) FROM hits WHERE advert_id <> 0

-- # totals
SELECT sum(advert_id), count(*), avg(width) FROM hits

-- # users
SELECT count(DISTINCT user_id) FROM hits

-- # phrases
SELECT count(DISTINCT phrase) FROM hits

-- # first and last day
SELECT min(event_date), max(event_date) FROM hits

-- # users by region
SELECT region_id, sum(advert_id), count(*) AS c, avg(width), count(DISTINCT user_id)
FROM hits GROUP BY region_id ORDER BY c DESC, 1 LIMIT 10

-- # users by phone
SELECT phone, count(DISTINCT user_id) AS u FROM hits WHERE phone <> '' GROUP BY phone ORDER BY u DESC, 1 LIMIT 10

-- # top phrases
SELECT engine_id, phrase, count(*) AS c FROM hits WHERE phrase <> '' GROUP BY 1, 2 ORDER BY c DESC, 1, 2 LIMIT 10

-- # top users by minute
SELECT user_id, minute(event_time), phrase, count(*) AS c FROM hits GROUP BY 1, 2, 3 ORDER BY c DESC, 1, 2, 3 LIMIT 10

-- # one user
SELECT count(*), max(url) FROM hits WHERE client_ip = 12345678

-- # addresses with a word
SELECT phrase, min(url), count(*) AS c FROM hits WHERE url LIKE '%mi%' AND phrase <> ''
GROUP BY phrase ORDER BY c DESC, 1 LIMIT 10

-- # top wide rows
SELECT * FROM hits ORDER BY event_time, watch_id LIMIT 10

-- # top wide rows with a word
SELECT * FROM hits WHERE url LIKE '%kami%' ORDER BY event_time DESC, watch_id LIMIT 10

-- # first phrases
SELECT phrase FROM hits WHERE phrase <> '' ORDER BY phrase LIMIT 10

-- # length of addresses
SELECT counter_id, avg(length(url)) AS l, count(*) FROM hits GROUP BY counter_id ORDER BY l DESC, 1 LIMIT 25

-- # referring hosts
SELECT regexp_replace(referer, '^https?://(?:www[.])?([^/]+)/.*$', '$1'), count(*) AS c, min(referer)
FROM hits WHERE referer <> '' GROUP BY 1 ORDER BY c DESC, 1 LIMIT 25
-- duckdb
SELECT regexp_replace(referer, '^https?://(?:www[.])?([^/]+)/.*$', '\1'), count(*) AS c, min(referer)
FROM hits WHERE referer <> '' GROUP BY 1 ORDER BY c DESC, 1 LIMIT 25

-- # many sums
SELECT sum(width), sum(width + 1), sum(width + 2), sum(width + 3), sum(width + 4), sum(width + 5), sum(width + 6),
    sum(width + 7), sum(width + 8), sum(width + 9), sum(width + 10), sum(width + 11), sum(width + 12), sum(width + 13),
    sum(width + 14), sum(width + 15), sum(width + 16), sum(width + 17), sum(width + 18), sum(width + 19),
    sum(width + 20), sum(width + 21), sum(width + 22), sum(width + 23), sum(width + 24), sum(width + 25),
    sum(width + 26), sum(width + 27), sum(width + 28), sum(width + 29)
FROM hits

-- # unique pairs
SELECT watch_id, client_ip, count(*) AS c, sum(is_refresh), avg(width) FROM hits GROUP BY 1, 2 ORDER BY c DESC, 1 LIMIT 10

-- # top addresses
SELECT url, count(*) AS c FROM hits GROUP BY url ORDER BY c DESC, 1 LIMIT 10

-- # derived keys
SELECT client_ip, client_ip - 1, client_ip - 2, count(*) AS c FROM hits GROUP BY 1, 2, 3 ORDER BY c DESC, 1 LIMIT 10

-- # one counter
SELECT title, count(*) AS c FROM hits
WHERE counter_id = 70 AND event_date BETWEEN DATE '2024-07-05' AND DATE '2024-07-20' AND is_refresh = 0
GROUP BY title ORDER BY c DESC, 1 LIMIT 10
