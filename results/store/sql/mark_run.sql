UPDATE stored_runs SET mark = ?2 WHERE id = ?1
