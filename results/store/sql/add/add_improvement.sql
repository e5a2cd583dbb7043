INSERT INTO stored_improvements (run_id, number, seconds, iterations, steps, cost)
VALUES (?, ?, ?, ?, ?, ?)
