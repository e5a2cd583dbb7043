SELECT f.name, files.bytes
FROM stored_runs AS r
JOIN experiments AS e ON e.id = r.experiment_id
JOIN problem_files AS f ON f.problem_id = e.problem_id
JOIN files USING (hash)
WHERE r.id = ?
