-- The chain of moves from the root to one solution.
--
-- :id  the solution (default 4)
--
-- A parent always has fewer terms. Asking for that makes the recursion end on any file.
WITH RECURSIVE chain (id, n, parent_id) AS (
    SELECT id, n, parent_id FROM solutions WHERE id = coalesce(:id, 4)
    UNION ALL
    SELECT p.id, p.n, p.parent_id
    FROM chain JOIN solutions AS p ON p.id = chain.parent_id
    WHERE p.n < chain.n
)
SELECT id, depth, move_id, n, equation
FROM equations
WHERE id IN (SELECT id FROM chain)
ORDER BY n;
