-- How the number of solutions grows with n.
--
-- :k  the last base (default the file's least)
--
-- `ratio` compares a level with the nearest earlier one that has solutions, which is not always
-- that of n - 1. The counts come from `levels`, and include the trivial solutions.
WITH given AS (
    SELECT coalesce(:k, (SELECT min(k) FROM levels)) AS k
),
counts AS (
    SELECT n, CASE WHEN distinct_only THEN distinct_count ELSE row_count END AS solutions
    FROM levels, catalogue
    WHERE k = (SELECT k FROM given)
)
SELECT n, solutions,
       round(1.0 * nullif(solutions, 0) / (SELECT solutions FROM counts AS earlier
                                           WHERE earlier.n < counts.n AND earlier.solutions > 0
                                           ORDER BY earlier.n DESC), 4) AS ratio
FROM counts
ORDER BY n;
