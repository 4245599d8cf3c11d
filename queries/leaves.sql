-- How many solutions of each level have no child in this file.
-- It needs a tree, which a file of plain solutions lacks.
--
-- :k  the last base (default the file's least)
--
-- They are leaves of the file, and not always of the tree. In the paper's tree every solution has a
-- child, so there these are only where the file's n or scope ends. In other families a solution may
-- have none at all.
WITH given AS (
    SELECT coalesce(:k, (SELECT min(k) FROM levels)) AS k
)
SELECT s.n, count(*) AS leaves
FROM solutions AS s
WHERE s.k = (SELECT k FROM given)
  AND NOT EXISTS (SELECT 1 FROM solutions AS c WHERE c.parent_id = s.id)
  AND (s.is_distinct OR NOT (SELECT distinct_only FROM catalogue))
GROUP BY s.n
ORDER BY s.n;
