SELECT substr('añb😀c', 2, 3), substr('abc', -5, 3), substr('abc', 0, 2), length(substr('abc', 2, -1)), right('añb', 2);
--> ñb😀 | a | ab | 0 | ñb
SELECT lpad('ñ', 4, 'é-'), rpad('abc', 2), length(lpad('a', 5, '')), overlay('añb' PLACING 'XY' FROM 2 FOR 0), lower('ΟΔΟΣ');
--> é-éñ | ab | 1 | aXYñb | οδος
SELECT locate('b', 'añbb', 4), instr('abc', ''), substring_index('a--b--c', '--', 2), split_part('a,b', ',', 3) = '';
--> 4 | 1 | a--b | true
SELECT s, s LIKE 'a%b%c', s LIKE '_ñ%', s LIKE '%\\%', s LIKE '%b_' FROM VALUES ('abc'), ('añbbc'), ('ac%'), ('') t(s);
--> abc | true | false | false | true
--> añbbc | true | true | false | true
--> ac% | false | false | true | false
--> | false | false | false | false
SELECT 'a' LIKE 'a!' ESCAPE '!';
--! INVALID_FORMAT
SELECT repeat('ab', 2000000000);
--! EXCEED_LIMIT_LENGTH

-- Regular expressions have Java's syntax.
SELECT '٣' RLIKE r'\d', 'a.b' RLIKE r'\Qa.b\E', 'b' RLIKE '[a-z&&[^b]]', 'aa' RLIKE 'a++a', '😀' RLIKE '^.$', '_' RLIKE r'\_';
--> false | true | false | false | true | true
SELECT regexp_replace('ab', '(?<first>a)(b)', r'$2${first}\$'), regexp_extract('xAy', r'(?i)(\p{Upper}a)', 1);
--> ba$ | xA
SELECT split('a1b', '[0-9]', 1), split('añ😀', ''), split(',a,', ',');
--> ["a1b"] | ["a","ñ","😀"] | ["","a",""]
SELECT 'a' RLIKE '(';
--! INVALID_PARAMETER_VALUE.PATTERN

-- A character above U+FFFF is one character, and a carriage return ends a line.
SELECT regexp_replace('a😀b', '[^a-z]', '_'), regexp_replace('a😀b', r'\W', '_'), '😀' RLIKE '^..$', '😀' RLIKE '[^😀]';
--> a_b | a_b | false | false
SELECT regexp_replace('a😀🙏🤖', '[😀-🙏]', ''), regexp_replace('a😀𐀀', r'[\x{10000}-\uDBFF\uDFFF]', '?'), '😀' RLIKE r'[\x80-\uFFFF]';
--> a🤖 | a?? | false
SELECT regexp_extract('a\r\nb', '(.*)') = 'a', 'a\r\n' RLIKE 'a$', regexp_count('a\r\nb\r\n', '(?m)^.$'), 'a\rb' RLIKE '(?s)a.b', 'a\rb' RLIKE '(?s:a).b';
--> true | true | 2 | true | false
SELECT regexp_replace('A b-c_', r'[\s-_]', ''), 'é' RLIKE r'(?U)\w', 'A' RLIKE r'\0101', 'aa' RLIKE r'(?<x>a)\k<x>', 'aB' RLIKE '(?i)a(?-i)b';
--> Abc | true | true | true | false

-- A pattern that would backtrack for years is answered if it can be, and else refused.
SELECT repeat('a', 60) || '!' RLIKE '^(a|aa)+$';
--> false
SELECT repeat('a', 80) || '!' RLIKE r'^(a|aa)+\1$';
--! INVALID_PARAMETER_VALUE.PATTERN

SELECT printf('%-4s|%,d|%x|%.1e|%b|%2$+d', 'a', 1234567, -1, 999.9D, NULL), format_number(-0.125, '#.##%');
--> a   |1,234,567|ffffffff|1.0e+03|false|+1234567 | -12.5%
SELECT to_char(-5, 'S999'), to_char(1234, '99'), to_char(0.5, '9.99'), to_number('<1,234>', '9G999PR');
--> -5 | ## | 0.50 | -1234
SELECT to_number('12', '000');
--! INVALID_FORMAT
SELECT decode(encode('añ', 'UTF-16'), 'UTF-16'), hex(encode('a', 'UTF-16')), hex(to_binary('F', 'hex')), try_to_binary('a', 'base64');
--> añ | FEFF0061 | 0F | NULL
SELECT encode('ñ', 'US-ASCII');
--! MALFORMED_CHARACTER_CODING
SELECT parse_url(u, 'HOST'), parse_url(u, 'FILE'), parse_url(u, 'QUERY', 'b') FROM VALUES ('ftp://me@[::1]:21/p?a=1&b=2#r') t(u);
--> [::1] | /p?a=1&b=2 | 2
SELECT try_aes_decrypt(aes_encrypt('a', 'sixteen byte key'), 'sixteen byte KEY'), hash(0.0D) = hash(-0.0D), hash(NULL);
--> NULL | true | 42
SELECT regexp_count(X'61BEEF', X'BEEF'), split('a--b--c', '--', 2), split('', '-'), trim('  a long text, kept as a view  ');
--> 1 | ["a","b--c"] | [""] | a long text, kept as a view

-- The double nearest to 2.675 is below it, and that nearest to 0.165 is above it. Only 0.125 is a tie.
SELECT format_number(2.675D, 2), format_number(0.165D, 2), format_number(0.125D, 2);
--> 2.67 | 0.17 | 0.12

-- A row keeps its UUID when it is computed again, as it is for this join.
SELECT count(DISTINCT u) FROM (SELECT uuid() u FROM range(5)), LATERAL (SELECT u AS v FROM range(3) ORDER BY id LIMIT 1);
--> 5
SELECT 'a' RLIKE repeat('a', 200000), repeat('a', 9000) RLIKE repeat('a', 9000);
--> false | true
