-- An experiment's host, date, CPU and memory budget; then the set-up text, a column a line.
SELECT coalesce(nullif(b.host, ''), 'unknown'), strftime('%Y-%m-%d %H:%M:%S', l.started), b.cpu,
       iif(json_valid(e.budget), json_extract(e.budget, '$.memory'), NULL),
       e.problem AS kinobench_label,
       iif(json_valid(p.definition), json_extract(p.definition, '$.cost'), NULL) AS kinobench_cost,
       p.cost_unit AS kinobench_cost_unit, e.robot AS robot, e.engine AS engine,
       e.budget AS budget, p.definition AS definition
FROM experiments AS e
JOIN problems AS p ON p.id = e.problem_id
JOIN brief_launches AS l ON l.id = (SELECT min(launch_id) FROM stored_runs WHERE experiment_id = e.id AND superseded = 0)
JOIN builds AS b ON b.build = l.build
WHERE e.id = ?
