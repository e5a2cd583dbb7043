-- The least cost of any planner on the same version of an experiment's problem.
SELECT coalesce(min(r.cost), 9e999)
FROM experiments AS e
JOIN latest_experiments AS rival ON rival.problem = e.problem
                                AND rival.problem_version IS e.problem_version
JOIN stored_runs AS r ON r.experiment_id = rival.id AND r.superseded = 0
WHERE e.id = ?
