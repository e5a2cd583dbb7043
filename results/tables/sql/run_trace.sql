-- All of the run ?1 that does not come from a clock, a value a row. Counts come before their lists,
-- so two runs stay in step up to their first difference. ?2 leaves out the status. A run may have
-- died before it could tell what it began with.
--
-- kb_query_trace adds to `parts` each compared column, whose name replaces the * in its label.
WITH traced_stored_runs AS (
        SELECT 1 AS place, 0 AS item, '*' AS label, * FROM stored_runs WHERE id = ?1),
     traced_stored_improvements AS (
        SELECT 3 AS place, number AS item, '* of improvement ' || number AS label, *
        FROM stored_improvements WHERE run_id = ?1),
     traced_stored_progress AS (
        SELECT 4 AS place, number AS item, '* of sample ' || number AS label, *
        FROM stored_progress WHERE run_id = ?1 AND iterations > 0),
     traced_stored_cycles AS (
        SELECT 5 AS place, cycle AS item, '* of cycle ' || cycle AS label, *
        FROM stored_cycles WHERE run_id = ?1),
     traced_stored_plans AS (
        SELECT 6 AS place, rank AS item, 'plan ' || rank AS label, *
        FROM stored_plans WHERE run_id = ?1),
     parts (place, item, turn, part, value, added_later) AS (
        SELECT 2, 0, 1, 'improvements', count(*), 0 FROM traced_stored_improvements
        UNION ALL SELECT 2, 0, 2, 'plans', count(*), 0 FROM traced_stored_plans
        UNION ALL SELECT 2, 0, 3, 'samples of progress', count(*), 0 FROM traced_stored_progress
        UNION ALL SELECT 2, 0, 4, 'cycles', count(*), 0 FROM traced_stored_cycles
        %z)
SELECT part, value, added_later AND value IS NULL AS predates_column
FROM parts
WHERE CASE WHEN part = 'status' THEN NOT ?2
           ELSE place > 1 OR part IN ('iterations', 'cost')
                OR (SELECT iterations > 0 FROM traced_stored_runs) END
ORDER BY place, item, turn, part
