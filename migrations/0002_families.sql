-- Catalogue format 2: a file records its family, and every column of a view has a type.
-- The rules at the top of format 1 still hold.

-- The one spelling of the family: '3^a 5^b 7^c'. Its last base is k.
ALTER TABLE catalogue ADD COLUMN family TEXT NOT NULL DEFAULT '2^a k^b, a<=2';

DROP VIEW IF EXISTS equations;
DROP VIEW IF EXISTS terms;

-- Without its CAST a computed column has no affinity, and is never equal to a parameter '2'.
CREATE VIEW terms AS  -- one row per different denominator of a solution
SELECT s.id AS solution_id, s.k AS k, s.n AS n, d.a AS a, d.b AS b,
       d.value AS denominator, d.digits AS digits, CAST(cell.value AS INTEGER) AS multiplicity
FROM solutions AS s
CROSS JOIN json_each(s.multiplicities) AS line
CROSS JOIN json_each(line.value) AS cell
CROSS JOIN denominators AS d -- joined in WHERE: DuckDB cannot parse CROSS JOIN ... ON
WHERE cell.value > 0 AND d.k = s.k AND d.b = line.key AND d.a = cell.key;

CREATE VIEW equations AS  -- solutions, each written out: 1/2 + 1/3 + 1/6, or 2/4 + 3/6
SELECT s.*,
       CAST((SELECT group_concat(term, ' + ')
             FROM (SELECT multiplicity || '/' || digits AS term
                   FROM terms WHERE solution_id = s.id
                   ORDER BY length(digits), digits)) AS TEXT) AS equation
FROM solutions AS s;
