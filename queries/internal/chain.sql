-- The chain from the root to :id. A parent has fewer terms than its child, and asking for that
-- ends the recursion even where a damaged file has a cycle.
WITH RECURSIVE chain (id, n, parent_id) AS (
    SELECT id, n, parent_id FROM solutions WHERE id = :id
    UNION ALL
    SELECT p.id, p.n, p.parent_id
    FROM chain CROSS JOIN solutions AS p
    WHERE p.id = chain.parent_id AND p.n < chain.n
)
SELECT s.id, s.k, s.n, s.parent_id, s.move_id, s.depth, s.multiplicities
FROM (SELECT id, n FROM chain ORDER BY n LIMIT -1) AS link CROSS JOIN solutions AS s
WHERE s.id = link.id
ORDER BY link.n;
