SELECT id, status, starved OR shared_core, mark,
       (SELECT corrections FROM brief_launches AS l JOIN builds USING (build) WHERE l.id = launch_id)
FROM stored_runs
WHERE experiment_id = ? AND trial = ? AND seed = ? AND superseded = 0
