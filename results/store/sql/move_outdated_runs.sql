-- From the experiment ?1 to ?3: the runs of builds with ?2 corrections.
UPDATE stored_runs SET experiment_id = ?3, mark = NULL
WHERE experiment_id = ?1 AND superseded = 0
  AND (SELECT corrections FROM brief_launches JOIN builds USING (build) WHERE id = launch_id) = ?2
