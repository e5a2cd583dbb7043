SELECT id FROM stored_runs
WHERE experiment_id = ? AND trial = ? AND seed = ? AND superseded = 0
  AND started = strftime('%Y-%m-%dT%H:%M:%fZ', ?, 'unixepoch')
