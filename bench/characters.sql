-- The benchmark's data, the same on every run: n characters and n / 10 movies. n is read from the table params.
PRAGMA synchronous = OFF;
BEGIN;
CREATE TABLE movies (id INTEGER PRIMARY KEY, title TEXT NOT NULL, year INTEGER);
CREATE TABLE characters (id INTEGER PRIMARY KEY, movieId INTEGER REFERENCES movies(id), name TEXT NOT NULL, birth DATE);

CREATE TEMP TABLE given (k INTEGER PRIMARY KEY, w TEXT);
INSERT INTO given SELECT key, value FROM json_each('["Ada","Alan","Amara","Anders","Beatriz","Boris","Bruno","Camille","Carlos","Chen","Dalia","Dmitri","Edith","Elena","Emeka","Farah","Felix","Freya","Gita","Goran","Hana","Hugo","Imani","Ingrid","Ivan","Jamal","Jin","Julia","Kaito","Keira","Lars","Leila","Luca","Malik","Maria","Mei","Nadia","Nils","Olga","Omar","Pablo","Priya","Quinn","Rafael","Rosa","Sana","Sven","Tariq","Tess","Uma","Umberto","Vera","Victor","Wanda","Wei","Xavier","Ximena","Yara","Yusuf","Zane","Zoe"]'); -- 61
CREATE TEMP TABLE syl (k INTEGER PRIMARY KEY, w TEXT);
INSERT INTO syl SELECT key, value FROM json_each('["al","bar","berg","cor","dan","del","en","fal","gar","hol","is","jan","kel","lo","man","mor","nak","ov","per","qui","ros","san","son","tor","ul","van","wick","xi","yam","zel","ash"]'); -- 31
CREATE TEMP TABLE word (k INTEGER PRIMARY KEY, w TEXT);
INSERT INTO word SELECT key, value FROM json_each('["Autumn","Broken","Crimson","Dark","Empire","Falling","Garden","Harbor","Iron","Journey","Kingdom","Last","Midnight","Night","Ocean","Phantom","Quiet","River","Shadow","Thunder","Under","Velvet","Winter","Yellow","Zero","Storm","Glass","Desert","Echo"]'); -- 29

-- a, b: two Lehmer generators modulo 2^31-1
WITH RECURSIVE s(i, a, b) AS (
  SELECT 1, 123456789, 987654321
  UNION ALL SELECT i + 1, a * 48271 % 2147483647, b * 69621 % 2147483647 FROM s WHERE i < (SELECT n / 10 FROM params))
INSERT INTO movies
SELECT i,
  (SELECT w FROM word WHERE k = a % 29) || ' ' || (SELECT w FROM word WHERE k = a / 29 % 29) || ' of ' ||
  (SELECT upper(substr(w, 1, 1)) || substr(w, 2) FROM syl WHERE k = a / 841 % 31) || (SELECT w FROM syl WHERE k = a / 26071 % 31),
  1930 + b % 95
FROM s;

WITH RECURSIVE s(i, a, b) AS (
  SELECT 1, 192837465, 564738291
  UNION ALL SELECT i + 1, a * 48271 % 2147483647, b * 69621 % 2147483647 FROM s WHERE i < (SELECT n FROM params))
INSERT INTO characters
SELECT i,
  1 + b % (SELECT n / 10 FROM params),
  (SELECT w FROM given WHERE k = a % 61) || ' ' ||
  (SELECT upper(substr(w, 1, 1)) || substr(w, 2) FROM syl WHERE k = a / 61 % 31) ||
  (SELECT w FROM syl WHERE k = a / 1891 % 31) || (SELECT w FROM syl WHERE k = a / 58621 % 31),
  CASE WHEN (a + b) % 20 = 0 THEN NULL ELSE date('1920-01-01', '+' || (b / 7 % 32873) || ' days') END
FROM s;

CREATE INDEX characters_name ON characters(name);
CREATE INDEX characters_movieId ON characters(movieId);
CREATE INDEX movies_title ON movies(title);
COMMIT;
ANALYZE main;
PRAGMA main.journal_mode = WAL;
