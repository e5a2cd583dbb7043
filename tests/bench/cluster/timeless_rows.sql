-- All that a database says of its runs, but for ids, clocks and memory.
CREATE TEMP VIEW named AS
SELECT id, experiment || ' ' || problem || ' ' || planner || ' ' || trial AS name FROM runs;

SELECT count(*) FROM stored_runs;
SELECT name, suite, build, family, instance, robot, engine, algorithm, planner_parameters, seed,
       status, checked, repeatable, quote(first_cost), quote(cost), quote(goal_distance),
       iterations, steps, nodes, message
FROM runs JOIN named USING (id) ORDER BY 1;
SELECT name, iterations, steps, quote(cost) FROM improvements JOIN named ON id = run_id
ORDER BY 1, 2, 4;
SELECT DISTINCT name FROM progress JOIN named ON id = run_id ORDER BY 1;
SELECT named.name, m.name FROM measurements AS m JOIN named ON id = run_id ORDER BY 1, 2;
SELECT name, rank, json FROM plans JOIN named ON id = run_id ORDER BY 1, 2;
SELECT name, cycle, quote(x), quote(y), choice, quote(cost), quote(mhd), iterations
FROM cycles JOIN named ON id = run_id ORDER BY 1, 2;
SELECT DISTINCT e.problem, p.definition FROM experiments AS e JOIN problems AS p ON p.id = problem_id
ORDER BY 1;
PRAGMA foreign_key_check;
PRAGMA integrity_check;
