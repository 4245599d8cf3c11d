-- How many solutions each move makes from their parents.
--
-- :k  the base (default 3)
SELECT m.id AS move_id, coalesce(made.solutions, 0) AS solutions, m.description
FROM moves AS m
LEFT JOIN (
    SELECT move_id, count(*) AS solutions
    FROM solutions
    WHERE k = coalesce(:k, 3) AND (is_distinct OR NOT (SELECT distinct_only FROM catalogue))
    GROUP BY move_id
) AS made ON made.move_id = m.id
ORDER BY m.id;
