-- Table 2 of the paper: the number of nontrivial distinct solutions for each k and n.
--
-- The only solution that is both distinct and trivial is 1/1, at n = 1.
-- A file with a bound holds only part of each level, and gives no rows here.
SELECT k, n, distinct_count - (n = 1) AS solutions
FROM levels, catalogue
WHERE max_denominator IS NULL
ORDER BY k, n;
