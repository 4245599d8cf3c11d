-- The largest denominator that occurs for each n.
--
-- :k  the last base (default the file's least)
--
-- Above 2^63 `max_denominator` is rounded, so the exact digits come from `denominators`.
WITH given AS (
    SELECT coalesce(:k, (SELECT min(k) FROM levels)) AS k
)
SELECT l.n, d.digits AS largest_denominator
FROM levels AS l JOIN denominators AS d ON d.k = l.k
WHERE l.k = (SELECT k FROM given)
  AND d.value = (
      SELECT s.max_denominator FROM solutions AS s
      WHERE s.k = l.k AND s.n = l.n
        AND (s.is_distinct OR NOT (SELECT distinct_only FROM catalogue))
      ORDER BY s.max_denominator DESC LIMIT 1)
ORDER BY l.n;
