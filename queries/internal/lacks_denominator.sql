-- Whether a solution with an id above ? has a term that `denominators` lacks.
SELECT EXISTS (
    SELECT 1
    FROM solutions AS s
    CROSS JOIN json_each(iif(json_valid(s.multiplicities), s.multiplicities, '[[]]')) AS line
    CROSS JOIN json_each(line.value) AS cell
    WHERE s.id > ? AND cell.value > 0
      AND NOT EXISTS (SELECT 1 FROM denominators WHERE k = s.k AND b = line.key AND a = cell.key));
