-- The nearest common ancestor of two solutions with the same k.
--
-- :a  one solution's id (default 8)
-- :b  the other's (default 12)
WITH RECURSIVE chains (side, id, n, parent_id) AS (
    SELECT 'a', id, n, parent_id FROM solutions WHERE id = coalesce(:a, 8)
    UNION ALL
    SELECT 'b', id, n, parent_id FROM solutions WHERE id = coalesce(:b, 12)
    UNION ALL
    SELECT chains.side, p.id, p.n, p.parent_id
    FROM chains JOIN solutions AS p ON p.id = chains.parent_id
    WHERE p.n < chains.n
)
SELECT id, n, depth, equation
FROM equations
WHERE id = (SELECT id FROM chains GROUP BY id HAVING count(*) = 2 ORDER BY max(n) DESC LIMIT 1);
