-- The subtree at :id, up to :max_n terms and :max_denominator, depth first: the ORDER BY makes
-- the queue a stack. A child has more terms than its parent, so no cycle is followed.
WITH RECURSIVE subtree (id, k, n, parent_id, move_id, depth, multiplicities, steps) AS (
    SELECT id, k, n, parent_id, move_id, depth, multiplicities, 0
    FROM solutions
    WHERE id = :id AND n <= :max_n AND max_denominator <= :max_denominator
    UNION ALL
    SELECT c.id, c.k, c.n, c.parent_id, c.move_id, c.depth, c.multiplicities, subtree.steps + 1
    FROM subtree CROSS JOIN solutions AS c
    WHERE c.parent_id = subtree.id AND c.n > subtree.n
      AND c.n <= :max_n AND c.max_denominator <= :max_denominator
    ORDER BY 8 DESC, 3 DESC, 1
)
SELECT id, k, n, parent_id, move_id, depth, multiplicities, steps FROM subtree;
