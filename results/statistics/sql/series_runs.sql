SELECT id, status, first_seconds, cost, seconds, iterations, peak_bytes,
       (SELECT value FROM stored_measurements WHERE run_id = id AND name = 'replay_fine_valid')
FROM stored_runs
WHERE experiment_id = ? AND superseded = 0
ORDER BY id
