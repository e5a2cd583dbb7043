SELECT id, first_seconds, first_cost
FROM stored_runs
WHERE experiment_id = ? AND superseded = 0 AND first_seconds IS NOT NULL
ORDER BY first_seconds
