-- The first column is for a name that is no column of runs.
SELECT CASE ?2
       WHEN 'mean_node_cost' THEN (SELECT mean_node_cost FROM stored_progress WHERE run_id = r.id
                                   ORDER BY number DESC LIMIT 1)
       WHEN 'first_iterations' THEN (SELECT iterations FROM stored_improvements WHERE run_id = r.id
                                     ORDER BY number LIMIT 1)
       WHEN 'first_steps' THEN (SELECT steps FROM stored_improvements WHERE run_id = r.id
                                ORDER BY number LIMIT 1)
       ELSE (SELECT value FROM stored_measurements WHERE run_id = r.id AND name = ?2)
       END AS "",
       runs.*
FROM stored_runs AS r JOIN runs USING (id)
WHERE r.experiment_id = ?1 AND r.superseded = 0
