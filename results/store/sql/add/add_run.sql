INSERT INTO stored_runs (experiment_id, launch_id, trial, seed, status, checked, repeatable,
                         first_seconds, first_cost, cost, goal_distance, seconds, cpu_seconds,
                         check_seconds, iterations, steps, nodes, peak_bytes, message, started,
                         shared_core)
VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, nullif(?, ''),
        strftime('%Y-%m-%dT%H:%M:%fZ', nullif(?, 0), 'unixepoch'), ?)
RETURNING id
