-- The proper descendants of one solution.
--
-- :id     the solution (default 4)
-- :max_n  the most terms to go down to (default 5)
--
-- A distinct-only file also holds non-distinct rows that link its solutions to the root.
-- The recursion passes through them, and the last condition leaves them out.
WITH RECURSIVE subtree (id, n) AS (
    SELECT id, n FROM solutions WHERE id = coalesce(:id, 4)
    UNION ALL
    SELECT c.id, c.n
    FROM subtree JOIN solutions AS c ON c.parent_id = subtree.id
    WHERE c.n > subtree.n AND c.n <= coalesce(:max_n, 5)
)
SELECT id, parent_id, move_id, n, equation
FROM equations
WHERE id IN (SELECT id FROM subtree) AND id <> coalesce(:id, 4)
  AND (is_distinct OR NOT (SELECT distinct_only FROM catalogue))
ORDER BY n, id;
