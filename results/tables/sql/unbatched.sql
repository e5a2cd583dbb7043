-- The planners that propagated one edge at a time, of those set beside one that batched on the same
-- problem; no row if there is none. ?1 is a JSON list of the ids of the experiments to look at.
WITH shown AS MATERIALIZED (
    SELECT id, problem, planner,
           iif(json_valid(planner_parameters), json_extract(planner_parameters, '$.batch'), NULL)
               AS batch
    FROM experiments WHERE id IN (SELECT value FROM json_each(?1))),
unbatched AS (
    SELECT DISTINCT planner FROM shown
    WHERE problem IN (SELECT problem FROM shown WHERE batch > 1)
      AND EXISTS (SELECT 1 FROM stored_runs AS r JOIN measurements AS m ON m.run_id = r.id
                  WHERE r.experiment_id = shown.id AND r.superseded = 0 AND m.name = 'unbatched')
    ORDER BY planner)
SELECT names, 'propagated one edge at a time, beside planners that propagated batches; '
              || '`batch: 1` in the suite compares the algorithms alone'
FROM (SELECT group_concat(planner, ', ') AS names FROM unbatched) WHERE names NOT NULL
