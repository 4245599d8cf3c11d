-- The solution :id.
SELECT id, k, n, parent_id, move_id, depth, multiplicities FROM solutions WHERE id = :id;
