-- The first :most children of :id.
SELECT id, k, n, parent_id, move_id, depth, multiplicities
FROM solutions WHERE parent_id = :id ORDER BY id LIMIT :most;
