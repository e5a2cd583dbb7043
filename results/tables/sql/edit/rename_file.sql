-- The problem ?1, with the path ?3 wherever it names the file ?2.
WITH RECURSIVE places AS MATERIALIZED (
    SELECT row_number() OVER () AS number, fullkey FROM json_tree(?1)
    WHERE key IN ('file', 'urdf', 'mjcf') AND atom = ?2),
edits (done, problem) AS (
    SELECT 0, ?1
    UNION ALL SELECT number, json_set(problem, fullkey, ?3) FROM edits JOIN places ON number = done + 1)
SELECT problem FROM edits ORDER BY done DESC LIMIT 1
