SELECT r.id, i.seconds, i.iterations, i.steps, i.cost
FROM stored_runs AS r JOIN stored_improvements AS i ON i.run_id = r.id
WHERE r.experiment_id = ? AND r.superseded = 0
