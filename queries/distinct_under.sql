-- The distinct solutions whose denominators are all under a bound.
--
-- :k  the base (default 3)
-- :x  the bound (default 100)
--
-- `max_denominator < 100` is exact for bounds below 2^63. To be exact at any size, find the
-- last denominator under the bound by its digits, and compare with that one's stored value.
SELECT id, n, equation
FROM equations
WHERE k = coalesce(:k, 3) AND is_distinct
  AND max_denominator <= (
      SELECT max(value) FROM denominators
      WHERE k = coalesce(:k, 3)
        AND (length(digits), digits) < (length(coalesce(:x, 100)), CAST(coalesce(:x, 100) AS TEXT)))
ORDER BY n, max_denominator, id;
