SELECT id, status, starved, mark
FROM stored_runs
WHERE experiment_id = ? AND trial = ? AND seed = ? AND superseded = 0
