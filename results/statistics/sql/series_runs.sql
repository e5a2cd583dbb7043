SELECT r.id, r.status, r.first_seconds, r.cost, r.seconds, r.iterations, r.peak_bytes,
       (SELECT value FROM stored_measurements WHERE run_id = r.id AND name = 'replay_fine_valid'),
       (SELECT value FROM stored_measurements WHERE run_id = r.id AND name = 'outside_share'),
       r.steps, i.iterations, i.steps
FROM stored_runs AS r
LEFT JOIN stored_improvements AS i
       ON i.run_id = r.id AND r.first_seconds IS NOT NULL
      AND i.number = (SELECT min(number) FROM stored_improvements WHERE run_id = r.id)
WHERE r.experiment_id = ? AND r.superseded = 0
ORDER BY r.id
