-- The first and the last id from :first to :last whose parent is from :first_parent to
-- :last_parent; no row if there is none. The plus keeps SQLite on the index of parents.
SELECT earliest.id, latest.id
FROM (SELECT id FROM solutions
      WHERE parent_id BETWEEN :first_parent AND :last_parent AND +id BETWEEN :first AND :last
      ORDER BY parent_id, id LIMIT 1) AS earliest
CROSS JOIN
     (SELECT id FROM solutions
      WHERE parent_id BETWEEN :first_parent AND :last_parent AND +id BETWEEN :first AND :last
      ORDER BY parent_id DESC, id DESC LIMIT 1) AS latest;
