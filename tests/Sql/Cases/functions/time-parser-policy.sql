SET spark.sql.legacy.timeParserPolicy = SOMETIMES;
--! INVALID_CONF_VALUE
SELECT try_to_timestamp('2023-07-08 09:10:11.5', 'yyyy-MM-dd HH:mm:ss'), try_to_date('8/7/2023', 'dd/MM/yyyy');
--> NULL | NULL

SET spark.sql.legacy.timeParserPolicy = LEGACY;
SELECT unix_timestamp('1970-01-02 00:00:01.9 and more'), to_date('8/ 7/2023', 'dd/MM/yyyy'), to_date('20230708T09', 'yyyyMMdd');
--> 86401 | 2023-07-08 | 2023-07-08
SELECT to_date('8 july 99', 'd MMM yy'), to_date('8 Jul 2023', 'd MMMM yy'), to_date('Sat, 2023-07-08', 'EEE, yyyy-MM-dd');
--> 1999-07-08 | 2023-07-08 | 2023-07-08
-- S counts milliseconds.
SELECT to_timestamp('09:10:11.5', 'HH:mm:ss.SSS'), try_to_timestamp('09:10:11.1234', 'HH:mm:ss.SSSS');
--> 1970-01-01 09:10:11.005 | NULL
SELECT try_to_date('2023-02-29', 'yyyy-MM-dd'), try_to_date('Sun 2023-07-08', 'E yyyy-MM-dd'), try_to_timestamp('13 PM', 'h a');
--> NULL | NULL | NULL
SELECT to_timestamp('2023-07-08 12:30 AM +0200', 'yyyy-MM-dd hh:mm aa Z'), to_timestamp('2023-07-08 00 PST', 'yyyy-MM-dd HH z');
--> 2023-07-07 22:30:00 | 2023-07-08 08:00:00
-- Weeks start on Sunday, and the first holds New Year's Day.
SELECT to_date('2023-28-6', 'YYYY-ww-u'), to_date('2021-07-08', 'YYYY-MM-dd'), date_format('2019-12-30', 'YYYY-ww u W F');
--> 2023-07-15 | 2020-12-27 | 2020-01 1 5 5
SELECT date_format('2023-07-08 09:10:11.0567', 'MMMMM EEEEE [HHH] S SSSS ZZZZ'), from_unixtime(0, 'u');
--> July Saturday [009] 56 0056 +0000 | 4
-- The calendar is Julian before October 1582.
SELECT to_date('1500-02-29', 'yyyy-MM-dd'), try_to_date('1582-10-10', 'yyyy-MM-dd'), date_format('1582-10-04', 'E');
--> 1500-03-01 | NULL | Thu
SELECT date_format(now(), 'q');
--! INVALID_DATETIME_PATTERN
SELECT try_to_timestamp(to_timestamp_ntz('2023-07-08 09', 'yyyy-MM-dd'));
--! CANNOT_PARSE_TIMESTAMP
-- In files, a field that is out of range runs on, and S is a digit of the fraction.
CREATE TABLE lines (line STRING) USING text LOCATION '${DIR}/lines';
INSERT INTO lines VALUES ('2023/2/30 (a),2023/7/8 9:10:11.123456');
CREATE TEMPORARY VIEW dates (d DATE, t TIMESTAMP) USING csv
  OPTIONS (path '${DIR}/lines', header 'false', dateFormat 'yyyy/MM/dd', timestampFormat 'yyyy/MM/dd HH:mm:ss.SSSSSS');
TABLE dates;
--> 2023-03-02 | 2023-07-08 09:10:11.123456
SET TIME ZONE 'Europe/Paris';
SELECT unix_timestamp('2023-10-29 02:30:00') % 86400, try_to_timestamp('2023-03-26 02:30', 'yyyy-MM-dd HH:mm');
--> 5400 | NULL
SET TIME ZONE 'UTC';

SET spark.sql.legacy.timeParserPolicy = EXCEPTION;
SELECT to_date('2023-07-08', 'yyyy-MM-dd'), try_to_date('soon', 'yyyy-MM-dd');
--> 2023-07-08 | NULL
SELECT try_to_date('2023-7-8', 'yyyy-MM-dd');
--! INCONSISTENT_BEHAVIOR_CROSS_VERSION.PARSE_DATETIME_BY_NEW_PARSER
