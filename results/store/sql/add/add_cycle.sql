INSERT INTO stored_cycles (run_id, cycle, time, x, y, theta, sensed_cells, choice, new_cost,
                           old_cost, repaired_cost, cost, alpha, stray, mhd, iterations, nodes,
                           seconds, search_seconds, repair_seconds)
VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
