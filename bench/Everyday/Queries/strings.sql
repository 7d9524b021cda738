-- # cleaning
SELECT count(DISTINCT lower(trim(name))), max(upper(email)) FROM events

-- # parts
SELECT split_part(email, '@', 2), count(*), max(substring(email, 3, 8)) FROM events GROUP BY 1

-- # splitting
SELECT sum(size(split(line, ' '))), max(split(email, '@')[0]) FROM events
-- duckdb
SELECT sum(len(string_split(line, ' '))), max(string_split(email, '@')[1]) FROM events

-- # joining
SELECT max(concat_ws('|', kind, email, lpad(score_text, 10, '0'))), sum(length(replace(line, ' ', '_'))) FROM events

-- # extracting
SELECT regexp_extract(line, '" ([0-9]{3}) ', 1), count(*) FROM events GROUP BY 1

-- # replacing
SELECT sum(length(regexp_replace(line, '[0-9]+', '#'))) FROM events
-- duckdb
SELECT sum(length(regexp_replace(line, '[0-9]+', '#', 'g'))) FROM events

-- # matching
SELECT count(*) FROM events WHERE email RLIKE '^[a-m][a-z]+[.][0-9]*7@'
-- duckdb
SELECT count(*) FROM events WHERE regexp_matches(email, '^[a-m][a-z]+[.][0-9]*7@')

-- # digests
SELECT max(md5(email)), max(sha2(line, 256)) FROM events
-- duckdb
SELECT max(md5(email)), max(sha256(line)) FROM events

-- # any case
SELECT count(*) FROM events WHERE name ILIKE '%kami%' OR instr(line, '404') > 60

-- # lists of words
SELECT sum(length(s)) FROM (SELECT string_agg(kind, ',') AS s FROM events GROUP BY customer)

-- # CSV file
SELECT kind, count(*), sum(price), max(email) FROM '${DIR}/events.csv' GROUP BY kind
