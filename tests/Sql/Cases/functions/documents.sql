SELECT from_json(j, 'a INT, b ARRAY<DATE>, _corrupt_record STRING')
FROM VALUES ("{'a': 1, 'b': ['2024-02-09']}"), ('{"a": "x", "b": []}'), ('{'), ('') t(j);
--> {"a":1,"b":[2024-02-09],"_corrupt_record":null}
--> {"a":null,"b":[],"_corrupt_record":"{"a": "x", "b": []}"}
--> {"a":null,"b":null,"_corrupt_record":"{"}
--> NULL
SELECT from_json('{', 'a INT', map('mode', 'FAILFAST'));
--! MALFORMED_RECORD_IN_PARSING
SELECT to_json(struct('a"\n' AS s, double('NaN') AS d, TIMESTAMP '2024-02-09 18:05' AS t, X'FF' AS b, map(1, NULL) AS m));
--> {"s":"a\"\n","d":"NaN","t":"2024-02-09T18:05:00.000Z","b":"/w==","m":{"1":null}}
SELECT get_json_object(j, "$['a b'][*].c"), get_json_object(j, '$.x'), get_json_object(j, 'a') FROM VALUES ('{"a b": [{"c": 1}, {"c": [2]}]}') t(j);
--> [1,[2]] | NULL | NULL
SELECT json_array_length(repeat('[', 100000)), try_parse_json(repeat('[', 300) || repeat(']', 300));
--> NULL | NULL
SELECT from_csv(to_csv(struct('a,"b"', NULL, '', 1.5)), 'a STRING, b STRING, c STRING, d DOUBLE');
--> {"a":"a,"b"","b":null,"c":null,"d":1.5}

SELECT v:a[1]::int, v:b, CAST(v AS MAP<STRING, STRING>), schema_of_variant(v) FROM (SELECT parse_json('{"b": 1.0, "a": [1, "2"]}') v);
--> 2 | 1 | {"a":"[1,"2"]","b":"1"} | OBJECT<a: ARRAY<VARIANT>, b: DECIMAL(1,0)>
SELECT CAST(DATE '2024-02-09' AS VARIANT), CAST(CAST(array(1.5D) AS VARIANT) AS ARRAY<INT>);
--> "2024-02-09" | [1]
SELECT variant_get(parse_json('"x"'), '$', 'int');
--! INVALID_VARIANT_CAST
SELECT parse_json('{"a": 1, "a": 2}');
--! VARIANT_DUPLICATE_KEY

SELECT from_xml(to_xml(struct('<&>' AS a, array(struct(1 AS _id, 2 AS _VALUE)) AS b)), 'a STRING, b ARRAY<STRUCT<_id: INT, _VALUE: INT>>');
--> {"a":"<&>","b":[{"_id":1,"_VALUE":2}]}
SELECT xpath_string('<!DOCTYPE a [<!ENTITY e "text">]><a>&e;</a>', 'a');
--! MALFORMED_RECORD_IN_PARSING
SELECT get_json_object('{"a":[{"b":[1,2]},{"b":[3]}]}', '$.a[*].b[*]'), get_json_object('[[1,[2]],[3]]', '$[*][*]');
--> [[1,2],[3]] | [1,2,3]
SELECT get_json_object('[["x"]]', '$[0][*]'), get_json_object('["x"]', '$[*]'), get_json_object('{"a":1,"a":2}', '$.a');
--> ["x"] | "x" | 1
SELECT to_json(struct(CAST(0 AS DECIMAL(20,10)) AS a));
--> {"a":0E-10}

-- The elements of this variant share their bytes at each of 60 levels.
CREATE TABLE shared_bytes USING parquet LOCATION '${DIR}/shared' AS SELECT unhex('010000' || repeat('0302000000', 60) || '00') v;
CREATE TABLE shared_parts (v VARIANT) USING parquet LOCATION '${DIR}/shared';
SELECT is_valid_variant(v) FROM shared_parts;
--> false
SELECT to_json(v) FROM shared_parts;
--! MALFORMED_VARIANT
