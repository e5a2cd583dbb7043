SELECT DISTINCT m.name
FROM stored_runs AS r JOIN stored_measurements AS m ON m.run_id = r.id
WHERE r.experiment_id = ? AND r.superseded = 0
ORDER BY m.name
