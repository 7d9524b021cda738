DECLARE size INT DEFAULT 3;
DECLARE VARIABLE label = 'x';
SELECT size, session.label, system.session.size + 1;
--> 3 | x | 4
SELECT size, session.size FROM VALUES (9) AS t(size);
--> 9 | 3
SET VAR size = (SELECT max(id) FROM range(8)), label = label || 'y';
SELECT size, label;
--> 7 | xy
SET VAR (size, label) = (SELECT 1, 'z' WHERE false);
SET VAR size = DEFAULT;
SELECT size, label;
--> 3 | NULL
SET VAR size = 'many';
--! CAST_INVALID_INPUT
DECLARE size INT;
--! VARIABLE_ALREADY_EXISTS
SET size = 1;
--! UNSUPPORTED_FEATURE.SET_VARIABLE_USING_SET

EXECUTE IMMEDIATE 'SELECT ? + ?' USING size, 2;
--> 5
EXECUTE IMMEDIATE 'SELECT :v' INTO label USING "'; DROP TABLE t; --" AS v;
SELECT label;
--> '; DROP TABLE t; --
EXECUTE IMMEDIATE 'SELECT :v';
--! UNBOUND_SQL_PARAMETER

SET VAR label = 'some view';
CREATE TEMPORARY VIEW IDENTIFIER('`' || label || '`') AS SELECT -1 AS c;
SELECT IDENTIFIER('abs')(IDENTIFIER('v.c')) FROM `some view` v;
--> 1
SELECT IDENTIFIER('c FROM t');
--! PARSE_SYNTAX_ERROR
DROP TEMPORARY VARIABLE label;
SELECT label;
--! UNRESOLVED_COLUMN

SET spark.sql.ansi.enabled;
--> spark.sql.ansi.enabled | true
SET spark.sql.ansi.enabled = maybe;
--! INVALID_CONF_VALUE
SET my.password = a b;c;
--> my.password | *********(redacted)
SET TIME ZONE INTERVAL 2 HOURS;
SELECT CAST(0 AS TIMESTAMP);
--> 1970-01-01 02:00:00
SET TIME ZONE 'Mars/Olympus';
--! INVALID_CONF_VALUE.TIME_ZONE
RESET spark.sql.session.timeZone;
SELECT CAST(0 AS TIMESTAMP);
--> 1970-01-01 00:00:00
