INSERT OR REPLACE INTO stored_measurements (run_id, name, value) VALUES (?, ?, ?)
