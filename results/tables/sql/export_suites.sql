-- The experiments that the labels show, suite by suite and problem by problem. A problem's entry
-- has one definition and one budget, and a suite its replays and trials: those of the last launch.
-- `fits` is 0 for an experiment from before they changed. Imported experiments have no definition
-- to export.
WITH suites AS MATERIALIZED (
    SELECT id, suite, json_extract(definition, '$.runs') AS runs,
           json_extract(definition, '$.seed') AS seed,
           json_extract(definition, '$.replay', '$.execute') AS replay
    FROM launches WHERE iif(json_valid(definition), json_type(definition, '$.problems') = 'array', 0)),
shown AS (
    SELECT e.*, s.suite, max(s.runs) OVER suite AS runs, first_value(s.seed) OVER suite AS seed,
           s.replay IS first_value(s.replay) OVER suite AS same_replay,
           first_value(e.launch_id) OVER suite AS last_launch,
           first_value(e.problem_id) OVER entry AS last_problem,
           first_value(e.problem_version) OVER entry AS last_version,
           first_value(e.budget) OVER entry AS last_budget
    FROM latest_experiments AS e JOIN suites AS s ON s.id = e.launch_id
    WINDOW suite AS (PARTITION BY s.suite ORDER BY e.launch_id DESC
                     ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING),
           entry AS (PARTITION BY s.suite, e.problem ORDER BY e.launch_id DESC, e.id DESC))
SELECT suite, runs, seed, problem, last_problem, last_budget, planner, algorithm,
       planner_parameters, experiment,
       same_replay AND problem_version IS last_version AND budget IS last_budget AS fits,
       last_launch
FROM shown
JOIN labels AS p ON p.kind = 'problem' AND p.label = problem
JOIN labels AS q ON q.kind = 'planner' AND q.label = planner
ORDER BY suite, p.position, q.position
