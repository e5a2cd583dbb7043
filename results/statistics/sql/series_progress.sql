SELECT r.id, p.seconds, p.iterations, p.steps, p.nodes, p.mean_node_cost
FROM stored_runs AS r JOIN stored_progress AS p ON p.run_id = r.id
WHERE r.experiment_id = ? AND r.superseded = 0
