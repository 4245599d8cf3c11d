-- Every finished level.
SELECT k, n, first_id, row_count, distinct_count, trivial_count FROM levels ORDER BY k, n;
