SELECT max(seconds), max(iterations), max(steps)
FROM stored_runs
WHERE experiment_id = ? AND superseded = 0
