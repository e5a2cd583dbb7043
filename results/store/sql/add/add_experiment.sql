INSERT INTO experiments (experiment, problem, problem_id, family, instance, robot, engine, planner,
                         algorithm, planner_parameters, budget, budget_seconds, launch_id,
                         problem_version, first_trial, trial_step, correction)
VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, nullif(?, 0), ?,
        coalesce(?, (SELECT hash FROM problems WHERE id = ?3)), max(?, 1), max(?, 1), ?)
ON CONFLICT (experiment, problem, planner) DO UPDATE
SET launch_id = excluded.launch_id, first_trial = excluded.first_trial,
    trial_step = excluded.trial_step, correction = max(correction, excluded.correction)
RETURNING id
