-- How often each denominator occurs among the solutions with n terms.
--
-- :k  the base (default 3)
-- :n  the number of terms (default 5)
SELECT t.digits AS denominator, count(*) AS solutions, sum(t.multiplicity) AS occurrences
FROM terms AS t JOIN solutions AS s ON s.id = t.solution_id
WHERE t.k = coalesce(:k, 3) AND t.n = coalesce(:n, 5)
  AND (s.is_distinct OR NOT (SELECT distinct_only FROM catalogue))
GROUP BY t.denominator, t.digits
ORDER BY t.denominator;
