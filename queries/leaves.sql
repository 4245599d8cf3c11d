-- How many solutions of each level have no child in this file.
--
-- :k  the base (default 3)
--
-- In the whole tree every solution has a child. These are where the file's n or scope ends.
SELECT s.n, count(*) AS leaves
FROM solutions AS s
WHERE s.k = coalesce(:k, 3)
  AND NOT EXISTS (SELECT 1 FROM solutions AS c WHERE c.parent_id = s.id)
  AND (s.is_distinct OR NOT (SELECT distinct_only FROM catalogue))
GROUP BY s.n
ORDER BY s.n;
