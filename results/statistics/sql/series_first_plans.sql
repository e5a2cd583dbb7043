SELECT r.id, r.first_seconds, i.iterations, i.steps, 1
FROM stored_runs AS r
LEFT JOIN stored_improvements AS i
       ON i.run_id = r.id AND i.number = (SELECT min(number) FROM stored_improvements WHERE run_id = r.id)
WHERE r.experiment_id = ? AND r.superseded = 0 AND r.first_seconds IS NOT NULL
