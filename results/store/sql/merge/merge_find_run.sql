-- Only one of the databases may have set the run aside for a correction.
SELECT id FROM stored_runs
WHERE experiment_id IN (SELECT same.id FROM experiments AS e
                        JOIN experiments AS same USING (problem, planner) WHERE e.id = :experiment_id)
  AND trial = :trial AND seed = :seed AND launch_id = :launch_id AND started IS :started
