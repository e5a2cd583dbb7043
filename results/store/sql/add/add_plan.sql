INSERT INTO stored_plans (run_id, rank, json) VALUES (?, ?, ?)
