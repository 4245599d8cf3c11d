-- The table `moves` of a file whose family is not the paper's. In the solution that a move makes,
-- q is the last base that a term uses, and q^b its highest power.
DELETE FROM moves;

INSERT INTO moves (id, description) VALUES
    (1, 'Split one term 1/x into p copies of 1/(px), for a base p other than the last'),
    (2, 'Replace terms by copies of 1/q^b, the highest power of the last base in use'),
    (3, 'Replace terms by one 1/(4q^b) and any copies of 1/q^b; only if 2 is the one base before q'),
    (4, 'Replace terms by one 1/(2q^b) and any copies of 1/q^b; only if 2 is the one base before q'),
    (5, 'Replace terms by one 1/(2q^b), one 1/(4q^b) and any copies of 1/q^b; only if 2 is the one base before q'),
    (6, 'Replace terms by any other terms whose denominators q^b divides');
