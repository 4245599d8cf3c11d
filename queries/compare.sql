-- For each level of two files, which of them hold it, and how many rows only one of them has.
--
-- :other  the second file (default 'other.sqlite')
--
-- This one is for the sqlite3 shell, because `unitfrac` never attaches a file. Two files hold the
-- same only if every line has `both` and two zeros.
--
-- Ids belong to one file, so rows are matched by their arrays, or between two families by their
-- equations. Format 1 has no column `family`: the name then means the one of the outer SELECT.
ATTACH coalesce(:other, 'other.sqlite') AS other;

CREATE TEMP TABLE families AS
SELECT (SELECT family FROM main.catalogue) = (SELECT family FROM other.catalogue) AS are_same
FROM (SELECT '2^a k^b, a<=2' AS family);

CREATE TEMP VIEW here AS
SELECT k, n, CASE WHEN (SELECT are_same FROM families) THEN multiplicities ELSE equation END AS terms
FROM main.equations;

CREATE TEMP VIEW there AS
SELECT k, n, CASE WHEN (SELECT are_same FROM families) THEN multiplicities ELSE equation END AS terms
FROM other.equations;

SELECT k, n,
       (SELECT count(*) FROM (SELECT terms FROM here WHERE k = l.k AND n = l.n
                              EXCEPT SELECT terms FROM there WHERE k = l.k AND n = l.n)) AS only_here,
       (SELECT count(*) FROM (SELECT terms FROM there WHERE k = l.k AND n = l.n
                              EXCEPT SELECT terms FROM here WHERE k = l.k AND n = l.n)) AS only_there,
       held_by
FROM (SELECT k, n, CASE WHEN count(*) = 2 THEN 'both' ELSE min(file) END AS held_by
      FROM (SELECT k, n, 'here only' AS file FROM main.levels
            UNION ALL SELECT k, n, 'there only' FROM other.levels)
      GROUP BY k, n) AS l
ORDER BY k, n;
