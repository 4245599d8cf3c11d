-- The rows from :first to :last, each with its parent's k, depth and array.
SELECT s.id, s.k, s.n, s.parent_id, s.move_id, s.is_distinct, s.is_trivial, s.max_denominator,
       s.depth, s.multiplicities, p.k, p.depth, p.multiplicities
FROM solutions AS s LEFT JOIN solutions AS p ON p.id = s.parent_id
WHERE s.id BETWEEN :first AND :last
ORDER BY s.id;
