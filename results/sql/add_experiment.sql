INSERT INTO experiments (experiment, problem, problem_id, family, instance, robot, engine, planner,
                         algorithm, planner_parameters, budget, budget_seconds, launch_id)
VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, nullif(?, 0), ?)
ON CONFLICT (experiment, problem, planner) DO UPDATE SET launch_id = excluded.launch_id
RETURNING id
