-- For each level that two files share, how many rows only one of them has.
--
-- :other  the second file (default 'other.sqlite')
--
-- This one is for the sqlite3 shell, because `unitfrac` never attaches a file.
-- Ids belong to one file, so rows are matched by k and multiplicities.
ATTACH coalesce(:other, 'other.sqlite') AS other;

SELECT l.k, l.n,
       (SELECT count(*) FROM (
            SELECT multiplicities FROM main.solutions WHERE k = l.k AND n = l.n
            EXCEPT
            SELECT multiplicities FROM other.solutions WHERE k = l.k AND n = l.n)) AS only_here,
       (SELECT count(*) FROM (
            SELECT multiplicities FROM other.solutions WHERE k = l.k AND n = l.n
            EXCEPT
            SELECT multiplicities FROM main.solutions WHERE k = l.k AND n = l.n)) AS only_there
FROM main.levels AS l JOIN other.levels AS o ON o.k = l.k AND o.n = l.n
ORDER BY l.k, l.n;
