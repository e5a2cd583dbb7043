UPDATE stored_runs SET mark = NULL
WHERE mark IS NOT NULL AND (SELECT launch_id FROM experiments WHERE id = experiment_id) = ?
