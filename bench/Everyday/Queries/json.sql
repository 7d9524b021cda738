-- # one path
SELECT get_json_object(payload, '$.user.country'), count(*) FROM events GROUP BY 1
-- duckdb
SELECT payload ->> '$.user.country', count(*) FROM events GROUP BY 1

-- # several paths
SELECT get_json_object(payload, '$.kind'), sum(CAST(get_json_object(payload, '$.price') AS DOUBLE)),
    max(get_json_object(payload, '$.tags[0]')), max(get_json_object(payload, '$.user.name'))
FROM events GROUP BY 1
-- duckdb
SELECT payload ->> '$.kind', sum(CAST(payload ->> '$.price' AS DOUBLE)), max(payload ->> '$.tags[0]'),
    max(payload ->> '$.user.name')
FROM events GROUP BY 1

-- # to a struct
SELECT j.kind, sum(j.price), max(j.user.age), sum(size(j.tags))
FROM (SELECT from_json(payload, 'kind STRING, price DOUBLE, user STRUCT<age: INT>, tags ARRAY<STRING>') j FROM events)
GROUP BY 1
-- duckdb
SELECT j.kind, sum(j.price), max(j.user.age), sum(len(j.tags))
FROM (SELECT from_json(payload, '{"kind":"VARCHAR","price":"DOUBLE","user":{"age":"INT"},"tags":["VARCHAR"]}') j FROM events)
GROUP BY 1

-- # from a struct
SELECT sum(length(to_json(struct(id, kind, email, tags)))) FROM events
-- duckdb
SELECT sum(length(to_json(struct_pack(id, kind, email, tags)))) FROM events

-- # length of an array
SELECT sum(json_array_length(get_json_object(payload, '$.tags'))) FROM events
-- duckdb
SELECT sum(json_array_length(payload, '$.tags')) FROM events

-- # file
SELECT kind, count(*), sum(price) FROM '${DIR}/events.jsonl' GROUP BY kind

-- # file, nested
SELECT e.user.country, avg(e.user.age), sum(size(tags)) FROM '${DIR}/events.jsonl' e WHERE active GROUP BY 1
-- duckdb
SELECT e.user.country, avg(e.user.age), sum(len(tags)) FROM '${DIR}/events.jsonl' e WHERE active GROUP BY 1
