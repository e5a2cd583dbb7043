SELECT id, status, first_seconds, cost, seconds, iterations, peak_bytes
FROM stored_runs
WHERE experiment_id = ? AND superseded = 0
ORDER BY id
