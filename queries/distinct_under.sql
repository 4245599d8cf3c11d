-- The distinct solutions whose denominators are all under a bound.
--
-- :k  the last base (default the file's least)
-- :x  the bound (default 100)
--
-- `max_denominator < 100` is exact for bounds below 2^63. To be exact at any size, find the
-- last denominator under the bound by its digits, and compare with that one's stored value.
WITH given AS (
    SELECT coalesce(:k, (SELECT min(k) FROM levels)) AS k, CAST(coalesce(:x, 100) AS TEXT) AS x
)
SELECT id, n, equation
FROM equations
WHERE k = (SELECT k FROM given) AND is_distinct
  AND max_denominator <= (
      SELECT max(d.value) FROM given JOIN denominators AS d ON d.k = given.k
      WHERE (length(d.digits), d.digits) < (length(given.x), given.x))
ORDER BY n, max_denominator, id;
