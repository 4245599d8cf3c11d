-- The child of :parent_id whose array is :multiplicities. No index holds arrays, so a solution
-- is found by following its ancestry down from the root.
SELECT id FROM solutions WHERE parent_id = :parent_id AND multiplicities = :multiplicities;
