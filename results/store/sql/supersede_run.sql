UPDATE stored_runs SET superseded = 1, mark = NULL
WHERE experiment_id = ? AND trial = ? AND seed = ? AND superseded = 0
