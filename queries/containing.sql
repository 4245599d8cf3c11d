-- The solutions with n terms in which a given denominator occurs.
--
-- :k  the base (default 3)
-- :n  the number of terms (default 5)
-- :d  the denominator (default 18)
--
-- The view `terms` has a row for each different denominator of a solution.
SELECT e.id, t.multiplicity, e.equation
FROM terms AS t JOIN equations AS e ON e.id = t.solution_id
WHERE t.k = coalesce(:k, 3) AND t.n = coalesce(:n, 5)
  AND t.digits = CAST(coalesce(:d, 18) AS TEXT)
  AND (e.is_distinct OR NOT (SELECT distinct_only FROM catalogue))
ORDER BY e.id;
