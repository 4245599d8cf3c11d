-- The family of a file of format 2 or later.
SELECT family FROM catalogue;
