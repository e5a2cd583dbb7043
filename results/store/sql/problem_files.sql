SELECT name, bytes FROM problem_files JOIN files USING (hash) WHERE problem_id = ?
