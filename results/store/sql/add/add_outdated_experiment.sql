-- The experiment ?1 as it was with ?2 corrections. Its hash follows from those two alone, so that it
-- is the same in every database. The launch ?3 declared it; if that is 0, one before ?1's own.
INSERT INTO experiments (experiment, problem, problem_id, problem_version, family, instance, robot,
                         engine, planner, algorithm, planner_parameters, budget, budget_seconds,
                         launch_id)
SELECT substr(experiment, 3) || printf('%02x', ?2), problem, problem_id, problem_version, family,
       instance, robot, engine, planner, algorithm, planner_parameters, budget, budget_seconds,
       coalesce(nullif(?3, 0),
                (SELECT max(id) FROM launches
                 WHERE id < e.launch_id
                   AND id NOT IN (SELECT launch_id FROM experiments
                                  WHERE problem = e.problem AND planner = e.planner)),
                0)
FROM experiments AS e WHERE id = ?1
ON CONFLICT (experiment, problem, planner) DO UPDATE SET correction = 0
RETURNING id
