SELECT e.id, e.problem, e.planner, e.experiment,
       coalesce(cost || coalesce(' (' || coalesce(cost_unit, iif(cost = 'time', 's', NULL)) || ')',
                                 ''), ''),
       planner_label.position - 1, e.budget_seconds,
       EXISTS (SELECT 1 FROM latest_experiments AS later
               WHERE later.problem = e.problem AND later.launch_id > e.launch_id
                 AND (later.engine IS NULL) = (e.engine IS NULL) -- imports have no engine, and edit nothing
                 AND (later.problem_version IS NOT e.problem_version OR later.budget IS NOT e.budget
                      OR later.correction > e.correction)),
       coalesce(e.engine, ''),
       iif(json_valid(e.budget), json_extract(e.budget, '$.iterations'), NULL),
       iif(json_valid(e.budget), json_extract(e.budget, '$.steps'), NULL),
       e.family
FROM latest_experiments AS e
JOIN (SELECT id, cost_unit, iif(json_valid(definition), json_extract(definition, '$.cost'), NULL) AS cost
      FROM problems) AS p ON p.id = e.problem_id
JOIN labels AS problem_label ON problem_label.kind = 'problem' AND problem_label.label = e.problem
JOIN labels AS planner_label ON planner_label.kind = 'planner' AND planner_label.label = e.planner
ORDER BY problem_label.position, planner_label.position
