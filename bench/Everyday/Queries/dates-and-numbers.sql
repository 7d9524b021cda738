-- # by month
SELECT CAST(date_trunc('month', ts) AS DATE), count(*), sum(price) FROM events GROUP BY 1

-- # by hour and day
SELECT hour(ts), day(ts), count(*) FROM events GROUP BY 1, 2

-- # parsing by a pattern
SELECT count(DISTINCT CAST(to_timestamp(ts_text, 'dd/MM/yyyy HH:mm:ss') AS DATE)) FROM events
-- duckdb
SELECT count(DISTINCT CAST(strptime(ts_text, '%d/%m/%Y %H:%M:%S') AS DATE)) FROM events

-- # writing by a pattern
SELECT max(date_format(ts, 'yyyy-MM-dd HH:mm')) FROM events
-- duckdb
SELECT max(strftime(ts, '%Y-%m-%d %H:%M')) FROM events

-- # date arithmetic
SELECT sum(datediff(last_day(day), day)), max(ts + INTERVAL 90 MINUTES) FROM events
-- duckdb
SELECT sum(last_day(day) - day), max(ts + INTERVAL 90 MINUTES) FROM events

-- # gaps
SELECT count(*) FROM (SELECT ts - lag(ts) OVER (PARTITION BY customer ORDER BY ts) AS gap FROM events)
WHERE gap > INTERVAL 30 DAYS

-- # latest of each
SELECT count(*), sum(price), max(email)
FROM (SELECT price, email, row_number() OVER (PARTITION BY customer ORDER BY ts DESC, id) AS n FROM events) WHERE n = 1

-- # from text
SELECT sum(CAST(price_text AS DOUBLE)), sum(CAST(score_text AS BIGINT)), max(hour(CAST(iso_text AS TIMESTAMP)))
FROM events

-- # to text
SELECT max(CAST(score AS STRING)), max(CAST(price AS STRING)), max(CAST(ts AS STRING)) FROM events

-- # rounding
SELECT sum(round(weight, 2)), sum(floor(price)), sum(round(weight)) FROM events

-- # wide decimals
SELECT kind, CAST(sum(amount + fee) AS DOUBLE), CAST(avg(amount) AS DECIMAL(18, 3)), CAST(max(fee) AS DOUBLE)
FROM events WHERE amount > 5 GROUP BY kind
