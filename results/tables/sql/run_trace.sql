-- All of a run that does not come from a clock, a value a row. Counts come before their lists, so
-- two runs stay in step up to their first difference. ?2 leaves out the status. A run may have died
-- before it could tell what it began with.
WITH r AS (SELECT * FROM stored_runs WHERE id = ?1),
     i AS (SELECT * FROM stored_improvements WHERE run_id = ?1),
     p AS (SELECT * FROM stored_progress WHERE run_id = ?1 AND iterations > 0),
     j AS (SELECT * FROM stored_plans WHERE run_id = ?1),
     c AS (SELECT * FROM stored_cycles WHERE run_id = ?1),
     parts (place, number, part, value) AS (
    SELECT 1, 1, 'status', status FROM r WHERE NOT ?2
    UNION ALL SELECT 1, 2, 'iterations', iterations FROM r
    UNION ALL SELECT 1, 3, 'cost', cost FROM r
    UNION ALL SELECT 1, 4, 'steps', steps FROM r WHERE iterations > 0
    UNION ALL SELECT 1, 5, 'nodes', nodes FROM r WHERE iterations > 0
    UNION ALL SELECT 1, 6, 'goal_distance', goal_distance FROM r WHERE iterations > 0
    UNION ALL SELECT 1, 7, 'improvements', count(*) FROM i
    UNION ALL SELECT 1, 8, 'plans', count(*) FROM j
    UNION ALL SELECT 1, 9, 'samples of progress', count(*) FROM p
    UNION ALL SELECT 1, 10, 'cycles', count(*) FROM c
    UNION ALL SELECT 2, number, 'iterations of improvement ' || number, iterations FROM i
    UNION ALL SELECT 2, number, 'steps of improvement ' || number, steps FROM i
    UNION ALL SELECT 2, number, 'cost of improvement ' || number, cost FROM i
    UNION ALL SELECT 3, number, 'iterations of sample ' || number, iterations FROM p
    UNION ALL SELECT 3, number, 'steps of sample ' || number, steps FROM p
    UNION ALL SELECT 3, number, 'nodes of sample ' || number, nodes FROM p
    UNION ALL SELECT 3, number, 'mean_node_cost of sample ' || number, mean_node_cost FROM p
    UNION ALL SELECT 4, cycle, 'time of cycle ' || cycle, time FROM c
    UNION ALL SELECT 4, cycle, 'x of cycle ' || cycle, x FROM c
    UNION ALL SELECT 4, cycle, 'y of cycle ' || cycle, y FROM c
    UNION ALL SELECT 4, cycle, 'theta of cycle ' || cycle, theta FROM c
    UNION ALL SELECT 4, cycle, 'sensed_cells of cycle ' || cycle, sensed_cells FROM c
    UNION ALL SELECT 4, cycle, 'choice of cycle ' || cycle, choice FROM c
    UNION ALL SELECT 4, cycle, 'new_cost of cycle ' || cycle, new_cost FROM c
    UNION ALL SELECT 4, cycle, 'old_cost of cycle ' || cycle, old_cost FROM c
    UNION ALL SELECT 4, cycle, 'repaired_cost of cycle ' || cycle, repaired_cost FROM c
    UNION ALL SELECT 4, cycle, 'cost of cycle ' || cycle, cost FROM c
    UNION ALL SELECT 4, cycle, 'alpha of cycle ' || cycle, alpha FROM c
    UNION ALL SELECT 4, cycle, 'stray of cycle ' || cycle, stray FROM c
    UNION ALL SELECT 4, cycle, 'mhd of cycle ' || cycle, mhd FROM c
    UNION ALL SELECT 4, cycle, 'iterations of cycle ' || cycle, iterations FROM c
    UNION ALL SELECT 4, cycle, 'nodes of cycle ' || cycle, nodes FROM c
    UNION ALL SELECT 5, rank, 'plan ' || rank, json FROM j)
SELECT part, value FROM parts ORDER BY place, number, part
