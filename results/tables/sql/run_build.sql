SELECT b.git_commit, b.compiler, b.corrections
FROM stored_runs AS r JOIN launches AS l ON l.id = r.launch_id JOIN builds AS b USING (build)
WHERE r.id = ?
