SELECT id, status, starved, mark,
       (SELECT corrections FROM launches AS l JOIN builds USING (build) WHERE l.id = launch_id)
FROM stored_runs
WHERE experiment_id = ? AND trial = ? AND seed = ? AND superseded = 0
