SELECT from_csv('1', 'a INT', map('header', 'yes'));
--! INVALID_OPTIONS
SELECT from_csv(CAST(NULL AS STRING), 'a INT', map('header', 'yes'));
--> NULL
SELECT to_csv(struct(1), map('sep', ''));
--! INVALID_DELIMITER_VALUE
SELECT schema_of_csv('1', map('quote', '<>'));
--! OPTION_VALUE_EXCEEDS_ONE_CHARACTER
SELECT from_json('{}', 'a INT', map('mode', 'DROPMALFORMED'));
--! PARSE_MODE_UNSUPPORTED
SELECT from_json('{}', '_corrupt_record INT');
--! INVALID_CORRUPT_RECORD_TYPE
SELECT from_xml('<a/>', 'b INT', map('rowTag', '<a>'));
--! INVALID_OPTIONS

SELECT from_csv('"NA"\\""\\none\\"x"y', 'a STRING, b STRING, c DOUBLE, d STRING', map('sep', '\\\\', 'nullValue', 'NA', 'emptyValue', '-', 'nanValue', 'none'));
--> {"a":null,"b":"-","c":NaN,"d":""x"y"}
SELECT from_csv('#1', 'a STRING', map('comment', '#')), from_csv('2024-02-09', 'd DATE', map('dateFormat', 'd/M/y', 'enableDateTimeParsingFallback', 'true'));
--> {"a":null} | {"d":2024-02-09}
SELECT to_csv(struct(' a ', 'b"', '', NULL), map('escapeQuotes', 'false', 'emptyValue', '_', 'nullValue', '?')), to_csv(struct(NULL, 1), map('quoteAll', 'true'));
--> a,b",_,? | "","1"
SELECT to_csv(struct(array(DATE '2024-02-09', NULL), map(1, NULL)), map('sep', ';', 'dateFormat', 'd/M'));
--> [9/2,];{1 ->}
SELECT schema_of_csv('2024-02-09,100000000000000000000', map('preferDate', 'false'));
--> STRUCT<_c0: TIMESTAMP, _c1: DECIMAL(21,0)>

SELECT from_json("{'a':1}", 'a INT', map('allowSingleQuotes', 'false')).a, from_json('{"a":/**/1}', 'a INT').a, from_json('{"a":/**/1}', 'a INT', map('allowComments', 'true')).a;
--> NULL | NULL | 1
SELECT from_json('{"a":"\\q"}', 'a STRING').a, from_json('{"a":"\\q"}', 'a STRING', map('allowBackslashEscapingAnyCharacter', 'true')).a;
--> NULL | q
SELECT from_json('{"a":"\t"}', 'a STRING').a, length(from_json('{"a":"\t"}', 'a STRING', map('allowUnquotedControlChars', 'true')).a);
--> NULL | 1
SELECT from_json('{"a":-INF,"b":[NaN]}', 'a DOUBLE, b STRING'), from_json('{"a":"NaN"}', 'a DOUBLE', map('allowNonNumericNumbers', 'false')).a;
--> {"a":-Infinity,"b":"[NaN]"} | NULL
SELECT schema_of_json('{"a":NaN,"b":null,"c":{},"d":[]}'), schema_of_json('{"a":"1.5","b":null,"d":[]}', map('dropFieldIfAllNull', 'true', 'prefersDecimal', 'true'));
--> STRUCT<a: DOUBLE, b: STRING, d: ARRAY<STRING>> | STRUCT<a: DECIMAL(2,1)>
SELECT from_json('{"a":[1]}', '{"type":"struct","fields":[{"name":"a","type":{"type":"array","elementType":"long"}}]}');
--> {"a":[1]}
SELECT replace(to_json(struct(array(struct('é' AS c)) AS b, map() AS a), map('pretty', 'true', 'sortKeys', 'true', 'writeNonAsciiCharacterAsCodePoint', 'true')), '\n', '~');
--> {~  "a" : { },~  "b" : [ {~    "c" : "\u00E9"~  } ]~}

SELECT from_xml(x, '`n:a` STRING'), from_xml(x, 'a STRING', map('ignoreNamespace', 'true', 'ignoreSurroundingSpaces', 'false')) FROM VALUES ('<r xmlns:n="u"><n:a> 1 </n:a></r>') t(x);
--> {"n:a":"1"} | {"a":" 1 "}
SELECT schema_of_xml('<r><a>1.5</a></r>', map('prefersDecimal', 'true')), schema_of_xml('<r><a>1.5</a></r>', map('inferSchema', 'false'));
--> STRUCT<a: DECIMAL(2,1)> | STRUCT<a: STRING>
SELECT to_xml(struct('>' AS _x, NULL AS a, array(array(1, 2)) AS b), map('indent', '', 'nullValue', '-', 'arrayElementName', 'i'));
--> <ROW x=">"><a>-</a><b><i>1</i><i>2</i></b></ROW>

SET spark.sql.legacy.timeParserPolicy = LEGACY;
SELECT from_csv('9/2/2024 and more', 'd DATE', map('dateFormat', 'dd/MM/yyyy'));
--> {"d":2024-02-09}
