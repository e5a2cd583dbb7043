-- Always one row.
SELECT (SELECT value FROM stored_measurements WHERE run_id = ? AND name = ?)
