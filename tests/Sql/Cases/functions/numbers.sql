SELECT 2147483647 + 1;
--! ARITHMETIC_OVERFLOW
SELECT abs(-9223372036854775808L);
--! ARITHMETIC_OVERFLOW
SELECT -9223372036854775808L div -1;
--! ARITHMETIC_OVERFLOW
SELECT 1D / 0;
--! DIVIDE_BY_ZERO
SELECT pmod(1, 0);
--! REMAINDER_BY_ZERO
SELECT -2147483648 % -1, pmod(-7.5, 2), 7.5 div 2, 5.5D % -2, try_mod(1, 0), try_divide(1.0, 0);
--> 0 | 0.5 | 3 | 1.5 | NULL | NULL
SELECT try_add(x, 2147483646) FROM VALUES (0), (1), (2), (NULL) t(x);
--> 2147483646
--> 2147483647
--> NULL
--> NULL
SELECT round(2.675D, 2), round(-0.4D), bround(0.125D, 2), round(1e300, -299), round(149, -2), round(99.95, 1), round(5.5, -40);
--> 2.68 | 0.0 | 0.12 | 1.0E300 | 100 | 100.0 | 0
SELECT ceil(1.2) AS a, floor(-1.2D) AS b, ceil(12.345, 1) AS c;
--: a decimal(2,0), b bigint, c decimal(4,1)
--> 2 | -2 | 12.4
SELECT cbrt(27), pow(1, double('NaN')), ln(-1), log(0, 5), signum(-0.0D), width_bucket(1, 10, 0, 5);
--> 3.0 | NaN | NULL | NULL | -0.0 | 5
SELECT 1e7, 9999999.0D, 0.001D, 1e-4, 4.9e-324, 1e21, double(4611686018427387904), float(2147483647);
--> 1.0E7 | 9999999.0 | 0.001 | 1.0E-4 | 4.9E-324 | 1.0E21 | 4.6116860184273879E18 | 2.14748365E9
SELECT conv('-ff', 16, -10), conv('-1', 10, 16), conv('12z', 10, 2), conv('1', 1, 2), 1 << 33, 1L << 33;
--> -255 | FFFFFFFFFFFFFFFF | 1100 | NULL | 2 | 8589934592
SELECT greatest(1, double('NaN')), least('b', NULL, 'a'), greatest(array(1, 2), array(1));
--> NaN | a | [1,2]

SET spark.sql.ansi.enabled=false;
SELECT 2147483647 + 1, 1 / 0, 1 % 0, abs(-128Y), 99999999999999999999999999999999999999 + 1;
--> -2147483648 | NULL | NULL | -128 | NULL

-- A null scale gives null, whatever the type of the value.
SELECT round(x, int(NULL)), bround(2.5D, int(NULL)), round(float(x), int(NULL)), round(int(x), int(NULL))
FROM VALUES (2.5) t(x);
--> NULL | NULL | NULL | NULL
