-- The largest denominator that occurs for each n.
--
-- :k  the base (default 3)
--
-- Above 2^63 `max_denominator` is rounded, so the exact digits come from `denominators`.
SELECT l.n, d.digits AS largest_denominator
FROM levels AS l JOIN denominators AS d ON d.k = l.k
WHERE l.k = coalesce(:k, 3)
  AND d.value = (
      SELECT s.max_denominator FROM solutions AS s
      WHERE s.k = l.k AND s.n = l.n
        AND (s.is_distinct OR NOT (SELECT distinct_only FROM catalogue))
      ORDER BY s.max_denominator DESC LIMIT 1)
ORDER BY l.n;
