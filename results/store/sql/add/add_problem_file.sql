INSERT INTO problem_files (problem_id, name, hash) VALUES (?, ?, ?)
ON CONFLICT DO NOTHING
