-- Stands in for SQLite's integrity check where that cannot open some other index of `solutions`.
-- Each column is read once through the format's index that holds it, and once from its row.
SELECT 'the index solutions_by_level does not match its table'
WHERE (SELECT count(*) FROM solutions NOT INDEXED) <> (
    SELECT count(*) FROM solutions AS i CROSS JOIN solutions AS s
    WHERE i.k IN (SELECT k FROM levels) AND i.n > 0 AND s.id = i.id
      AND (+i.k, +i.n, +i.max_denominator) IS (+s.k, +s.n, +s.max_denominator))
UNION ALL
SELECT 'the index solutions_by_parent does not match its table'
WHERE (SELECT count(parent_id) FROM solutions NOT INDEXED) <> (
    SELECT count(*) FROM solutions AS i CROSS JOIN solutions AS s
    WHERE i.parent_id BETWEEN 1 AND 9e18 AND s.id = i.id AND +i.parent_id = +s.parent_id)
UNION ALL
SELECT 'the index distinct_solutions does not match its table'
WHERE (SELECT count(*) FROM solutions NOT INDEXED WHERE is_distinct) <> (
    SELECT count(*) FROM solutions AS i CROSS JOIN solutions AS s
    WHERE i.is_distinct AND i.k IN (SELECT k FROM levels) AND i.max_denominator > 0 AND s.id = i.id
      AND s.is_distinct AND (+i.k, +i.n, +i.max_denominator) IS (+s.k, +s.n, +s.max_denominator));
