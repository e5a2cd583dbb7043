SELECT id FROM stored_runs
WHERE experiment_id = :experiment_id AND trial = :trial AND seed = :seed
  AND launch_id = :launch_id AND started IS :started
