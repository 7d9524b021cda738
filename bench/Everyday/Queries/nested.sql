-- # two fields of a wide struct
SELECT profile.country, avg(profile.age) FROM events GROUP BY 1

-- # a filter on a deep field
SELECT count(*), sum(profile.income) FROM events WHERE profile.device.maker < 'g'

-- # a field of each element
SELECT sum(size(items.sku)), max(array_max(items.cost)) FROM events
-- duckdb
SELECT sum(len(list_transform(items, x -> x.sku))), max(list_max(list_transform(items, x -> x.cost))) FROM events

-- # exploding strings
SELECT tag, count(*) FROM (SELECT explode(tags) AS tag FROM events) GROUP BY tag
-- duckdb
SELECT tag, count(*) FROM (SELECT unnest(tags) AS tag FROM events) GROUP BY tag

-- # exploding structs
SELECT kind, sum(item.quantity * item.cost) FROM (SELECT kind, explode(items) AS item FROM events) GROUP BY kind
-- duckdb
SELECT kind, sum(item.quantity * item.cost) FROM (SELECT kind, unnest(items) AS item FROM events) GROUP BY kind

-- # lambdas
SELECT sum(size(filter(transform(numbers, n -> n * 2 + 1), n -> n % 3 = 0))) FROM events
-- duckdb
SELECT sum(len(list_filter(list_transform(numbers, n -> n * 2 + 1), n -> n % 3 = 0))) FROM events

-- # folding
SELECT sum(aggregate(numbers, 0, (total, n) -> total + n)) FROM events
-- duckdb
SELECT sum(list_reduce(numbers, (total, n) -> total + n)) FROM events

-- # sorting and sets
SELECT sum(sort_array(numbers)[0]), sum(size(array_distinct(tags))) FROM events
-- duckdb
SELECT sum(list_sort(numbers)[1]), sum(len(list_distinct(tags))) FROM events

-- # searching
SELECT count(*), max(array_join(tags, ',')) FROM events WHERE array_contains(numbers, 7) OR array_contains(tags, kind)
-- duckdb
SELECT count(*), max(array_to_string(tags, ',')) FROM events WHERE list_contains(numbers, 7) OR list_contains(tags, kind)

-- # maps
SELECT attributes['os'], count(*), max(attributes['build']) FROM events GROUP BY 1

-- # gathering structs
SELECT sum(size(l)), sum(sort_array(l)[0].score)
FROM (SELECT collect_list(struct(id, score, kind)) AS l FROM events GROUP BY customer)
-- duckdb
SELECT sum(len(l)), sum(list_sort(l)[1].score)
FROM (SELECT list(struct_pack(id, score, kind)) AS l FROM events GROUP BY customer)
