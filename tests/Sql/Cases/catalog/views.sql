CREATE DATABASE shop COMMENT 'sales';
USE shop;
CREATE VIEW base AS SELECT 1 AS a, 2 AS b;
CREATE VIEW top (x COMMENT 'first', y) AS SELECT * FROM base;
USE default;

-- A stored view finds its tables in its own database, and never among temporary views.
CREATE TEMPORARY VIEW base AS SELECT 0 AS a;
SELECT shop.top.x, spark_catalog.shop.top.y FROM shop.top;
--> 1 | 2
DESCRIBE shop.top;
--> x | int | first
--> y | int | NULL
SHOW VIEWS IN shop;
--> shop | base | false
--> shop | top | false
--> | base | true
CREATE VIEW kept AS TABLE base;
--! INVALID_TEMP_OBJ_REFERENCE

-- It keeps its columns and their types, unless it is told to follow its query.
ALTER VIEW shop.base AS SELECT '20' AS b, 10 AS a, 30 AS c;
TABLE shop.top;
--: x int, y int
--> 10 | 20
ALTER VIEW shop.top WITH SCHEMA BINDING;
TABLE shop.top;
--! CANNOT_UP_CAST_DATATYPE
ALTER VIEW shop.top WITH SCHEMA TYPE EVOLUTION;
TABLE shop.top;
--: x int, y string
ALTER VIEW shop.base AS SELECT 1 AS a;
TABLE shop.top;
--! INCOMPATIBLE_VIEW_SCHEMA_CHANGE
ALTER VIEW shop.base AS TABLE shop.top;
--! RECURSIVE_VIEW

-- It keeps the settings under which it was written.
SET spark.sql.ansi.enabled = false;
CREATE GLOBAL TEMPORARY VIEW lenient AS SELECT 1 / 0 AS q;
RESET spark.sql.ansi.enabled;
TABLE global_temp.lenient;
--> NULL

CREATE TEMPORARY VIEW base AS SELECT 1;
--! TEMP_TABLE_OR_VIEW_ALREADY_EXISTS
CREATE TEMPORARY VIEW twice AS SELECT 1 AS a, 2 AS A;
--! COLUMN_ALREADY_EXISTS
DROP TABLE shop.top;
--! WRONG_COMMAND_FOR_OBJECT_TYPE
DROP DATABASE shop;
--! SCHEMA_NOT_EMPTY
DROP DATABASE shop CASCADE;
SHOW DATABASES;
--> default
USE shop;
--! SCHEMA_NOT_FOUND
