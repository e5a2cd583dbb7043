-- The first column is for a name that is no column of runs.
SELECT iif(?2 = 'mean_node_cost',
           (SELECT mean_node_cost FROM stored_progress WHERE run_id = r.id ORDER BY number DESC LIMIT 1),
           (SELECT value FROM stored_measurements WHERE run_id = r.id AND name = ?2)) AS "",
       runs.*
FROM stored_runs AS r JOIN runs USING (id)
WHERE r.experiment_id = ?1 AND r.superseded = 0
