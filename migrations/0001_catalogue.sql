-- Catalogue format 1. Tables, columns and their meanings are the contract; indexes are not.
-- No STRICT tables, generated columns, `->>` or custom functions: the file must open in the
-- old SQLite builds found on university machines, and its views must work with trusted_schema off.

PRAGMA application_id = 0x55465243; -- "UFRC"
PRAGMA user_version = 1;

CREATE TABLE catalogue (  -- one row: what this file is a catalogue of
    distinct_only   INTEGER NOT NULL, -- 1: only distinct solutions, and ancestors that link them
    max_denominator TEXT,             -- inclusive bound in decimal digits; NULL: none
    generator       TEXT NOT NULL     -- program and version that created the file
);

CREATE TABLE levels (  -- one row per finished (k, n), even an empty one; committed with its solutions
    k              INTEGER NOT NULL,
    n              INTEGER NOT NULL,
    first_id       INTEGER NOT NULL, -- the level's ids are first_id .. first_id + row_count - 1
    row_count      INTEGER NOT NULL,
    distinct_count INTEGER NOT NULL,
    trivial_count  INTEGER NOT NULL,
    PRIMARY KEY (k, n)
);

CREATE TABLE moves (
    id          INTEGER PRIMARY KEY, -- 1 to 5, as numbered in the paper
    description TEXT NOT NULL
);

INSERT INTO moves (id, description) VALUES
    (1, 'Split 1/k^b or 1/(2k^b) into two halves, within the top row'),
    (2, 'Replace one term by copies of 1/k^b in the row above'),
    (3, 'Replace terms by copies of 1/k^b and one 1/(4k^b) in the row above; odd k only'),
    (4, 'Replace one term by copies of 1/k^b and one 1/(2k^b) in the row above; not when 4 divides k'),
    (5, 'Replace terms by copies of 1/k^b, one 1/(2k^b) and one 1/(4k^b) in the row above; odd k only');

CREATE TABLE denominators (  -- each 2^a k^b, for every row b that the file uses
    k      INTEGER NOT NULL,
    b      INTEGER NOT NULL,
    a      INTEGER NOT NULL,
    value  NUMERIC NOT NULL, -- exact INTEGER below 2^63, the nearest REAL above
    digits TEXT NOT NULL,    -- always exact
    PRIMARY KEY (k, b, a)
);

CREATE TABLE solutions (
    id              INTEGER PRIMARY KEY,
    k               INTEGER NOT NULL,
    n               INTEGER NOT NULL,                  -- number of terms
    parent_id       INTEGER REFERENCES solutions (id), -- the priority reduction; NULL at a root
    move_id         INTEGER REFERENCES moves (id),     -- the move from the parent; NULL at a root
    is_distinct     INTEGER NOT NULL,                  -- no denominator repeats
    is_trivial      INTEGER NOT NULL,                  -- every denominator is 1, 2 or 4
    max_denominator NUMERIC NOT NULL,                  -- the same number as denominators.value
    depth           INTEGER NOT NULL,                  -- moves from the root
    multiplicities  TEXT NOT NULL                      -- compact JSON, row 0 first: [[0,1,0],[1,1,0]]
);

CREATE INDEX solutions_by_level ON solutions (k, n, max_denominator);
CREATE INDEX solutions_by_parent ON solutions (parent_id);
-- SQLite matches a partial index by spelling, so both ways people write the test are listed.
CREATE INDEX distinct_solutions ON solutions (k, max_denominator, n)
    WHERE is_distinct OR is_distinct = 1;

CREATE VIEW terms AS  -- one row per different denominator of a solution
SELECT s.id AS solution_id, s.k AS k, s.n AS n, d.a AS a, d.b AS b,
       d.value AS denominator, d.digits AS digits, cell.value AS multiplicity
FROM solutions AS s
CROSS JOIN json_each(s.multiplicities) AS line
CROSS JOIN json_each(line.value) AS cell
CROSS JOIN denominators AS d -- joined in WHERE: DuckDB cannot parse CROSS JOIN ... ON
WHERE cell.value > 0 AND d.k = s.k AND d.b = line.key AND d.a = cell.key;

CREATE VIEW equations AS  -- solutions, each written out: 1/2 + 1/3 + 1/6, or 2/4 + 3/6
SELECT s.*,
       (SELECT group_concat(term, ' + ')
        FROM (SELECT multiplicity || '/' || digits AS term
              FROM terms WHERE solution_id = s.id ORDER BY denominator)) AS equation
FROM solutions AS s;
