-- # groups
SELECT printf('id%03d', r(i, 1, 100)) AS id1, printf('id%03d', r(i, 2, 100)) AS id2,
    printf('id%010d', r(i, 3, 50000)) AS id3, r(i, 4, 100)::INT AS id4, r(i, 5, 100)::INT AS id5,
    r(i, 6, 50000)::INT AS id6, (1 + r(i, 7, 5))::INT AS v1, (1 + r(i, 8, 15))::INT AS v2,
    r(i, 9, 100000000) / 1e6 AS v3
FROM range(5000000) source(i)

-- # facts
SELECT r(i, 1, 10)::INT AS id1, r(i, 2, 5500)::INT AS id2, (i * 1000003 % 5000011)::INT AS id3, 'id' || id2 AS id5,
    r(i, 3, 100000000) / 1e6 AS v1
FROM range(5000000) source(i)

-- # small
SELECT i::INT AS id1, 'id' || i AS id4, r(i, 4, 100000) / 1e3 AS v2 FROM range(9) source(i)

-- # medium
SELECT i::INT AS id2, 'id' || i AS id5, r(i, 5, 100000) / 1e3 AS v2 FROM range(5000) source(i)

-- # big
SELECT (i * 700001 % 5500003)::INT AS id3, 'id' || id3 AS id6, r(i, 6, 100000) / 1e3 AS v2 FROM range(5000000) source(i)

-- # bands
SELECT i::INT AS band, i * 200 AS lo, i * 200 + 199 + r(i, 1, 100) AS hi,
    TIMESTAMP '2024-01-01' + INTERVAL (i * 105) MINUTE AS opens, opens + INTERVAL 2 HOUR AS closes
FROM range(5000) source(i)

-- # hits
SELECT (hash(i, 0) >> 1)::BIGINT AS watch_id, (hash(skewed(i, 1, 900000)) >> 1)::BIGINT AS user_id,
    (i // 50000 * 7 + r(i, 2, 3))::INT AS counter_id, skewed(i, 3, 3000)::INT AS region_id,
    TIMESTAMP '2024-07-01' + INTERVAL (r(i, 4, 2592000)) SECOND AS event_time, event_time::DATE AS event_date,
    (hash(skewed(i, 5, 600000)) >> 33)::INT AS client_ip,
    'https://' || word(skewed(i, 6, 400)) || '.example/' || word(skewed(i, 7, 3000)) || '/' || skewed(i, 7, 300000) AS url,
    if(r(i, 8, 5) = 0, '', 'http://www.' || word(skewed(i, 9, 2000)) || '.example/?q=' || skewed(i, 9, 90000)) AS referer,
    word(skewed(i, 7, 3000)) || ' - ' || word(skewed(i, 7, 300000)) || ' and other goods' AS title,
    if(r(i, 10, 8) = 0, word(skewed(i, 11, 5000)) || ' ' || word(skewed(i, 12, 300)), '') AS phrase,
    if(r(i, 13, 20) = 0, 'phone ' || skewed(i, 14, 100), '') AS phone, skewed(i, 15, 40)::SMALLINT AS engine_id,
    if(r(i, 16, 100) = 0, 1 + r(i, 17, 20), 0)::SMALLINT AS advert_id, (800 + 16 * r(i, 18, 110))::SMALLINT AS width,
    (r(i, 19, 15) = 0)::SMALLINT AS is_refresh
FROM range(5000000) source(i)

-- # events
SELECT i AS id, r(i, 1, 100000)::INT AS customer, r(i, 2, 1000000) AS score, word(r(i, 3, 50)) AS kind,
    TIMESTAMP '2024-01-01' + INTERVAL (r(i, 4, 31536000)) SECOND AS ts, ts::DATE AS day,
    strftime(ts, '%d/%m/%Y %H:%M:%S') AS ts_text, strftime(ts, '%Y-%m-%d %H:%M:%S') AS iso_text,
    r(i, 5, 100000000) / 1e3 AS price, r(i, 6, 9999999) / 7 AS weight, price::VARCHAR AS price_text,
    score::VARCHAR AS score_text, price::DECIMAL(38, 18) AS amount, (r(i, 7, 1000) / 100)::DECIMAL(38, 18) AS fee,
    ' ' || upper(word(r(i, 8, 90000))) || ' ' || word(r(i, 9, 90000)) || '  ' AS name,
    word(r(i, 9, 90000)) || '.' || i || '@' || word(r(i, 10, 500)) || '.example' AS email,
    printf('10.%d.%d.%d - [%s] "GET /%s/%d HTTP/1.1" %d %d', r(i, 11, 256), r(i, 12, 256), r(i, 13, 256), iso_text,
        kind, score, [200, 200, 200, 304, 404, 500][1 + r(i, 14, 6)], r(i, 15, 90000)) AS line,
    [word(r(i + n, 16, 300)) FOR n IN range(r(i, 17, 7))] AS tags,
    [r(i + n, 18, 1000)::INT FOR n IN range(1 + r(i, 19, 12))] AS numbers,
    [{sku: word(r(i + n, 20, 5000)), quantity: (1 + r(i + n, 21, 9))::INT, cost: r(i + n, 22, 9999) / 100}
        FOR n IN range(1 + r(i, 23, 4))] AS items,
    MAP {'os': word(r(i, 24, 5)), 'app': word(r(i, 25, 200)), 'build': r(i, 26, 900)::VARCHAR} AS attributes,
    {country: word(r(i, 27, 60)), city: word(r(i, 28, 9000)), street: word(r(i, 29, 400000)), zip: r(i, 30, 99999),
        age: r(i, 31, 80)::INT, income: r(i, 32, 9999999) / 100, token: md5(i::VARCHAR), visits: r(i, 33, 500),
        device: {maker: word(r(i, 34, 30)), serial: md5(score::VARCHAR)}, since: day, note: line} AS profile,
    to_json({id: i, kind: kind, user: {name: name, age: profile['age'], country: profile['country']}, price: price,
        tags: tags, active: r(i, 35, 2) = 0})::VARCHAR AS payload
FROM range(2000000) source(i)

-- # distinct_values
SELECT (i * 7919 % 1000003)::INT AS i, (i * 104729 % 1000003 + 1)::INT AS j, (hash(i) >> 20)::BIGINT AS l,
    (i % 1000)::INT AS g, (1 + i % 12)::INT AS k, i % 3 = 0 AS b, (i * 7919 % 1000003 + 0.5) / 1000004 AS u,
    (i * 104729 % 1000003 + 1.25) / 97 AS x, (i * 1299709 % 1000003 + 1) / 13 AS y, x::DECIMAL(18, 6) AS m,
    if(b, NULL, j) AS maybe, DATE '1900-01-01' + (i * 7919 % 1000003)::INT AS d,
    TIMESTAMP '2000-01-01' + INTERVAL (i * 7919 % 1000003 * 751) SECOND AS t,
    TIMESTAMP '2010-01-01' + INTERVAL (i * 104729 % 1000003 * 97) SECOND AS t2,
    word(i) || ' ' || upper(word(i * 31 % 1000003)) || ',' || i AS s, word(i * 7 % 1000003) AS w, '  ' || s || ' ' AS padded,
    encode(s) AS bytes, hex(s) AS hexed, base64(bytes) AS based, j::VARCHAR AS digits, x::VARCHAR AS fraction,
    t::VARCHAR AS stamp, d::VARCHAR AS dated, url_encode(s) AS escaped,
    [(i * 7 + n * n * 3) :: INT % 1000003 FOR n IN [3, 1, 4, 1, 5]] AS a, [(i * 7 + n * 3)::INT % 1000003 FOR n IN [9, 2, 1]] AS a2,
    [w, s, digits] AS words, [a, a2] AS nested, [u::FLOAT, x::FLOAT, y::FLOAT, 1] AS v, [y::FLOAT, u::FLOAT, 2, x::FLOAT] AS v2,
    MAP {'p': j, 'q': g, w || '!': k} AS entries, MAP {'r': j} AS more, {n: j, text: w} AS pair,
    to_json({n: j, text: s, list: a})::VARCHAR AS doc, to_json(a)::VARCHAR AS list_doc
FROM range(1000000) source(i)
