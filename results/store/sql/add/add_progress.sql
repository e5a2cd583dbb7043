INSERT INTO stored_progress (run_id, number, seconds, iterations, steps, nodes, mean_node_cost)
VALUES (?, ?, ?, ?, ?, ?, ?)
