SELECT p.definition, e.planner, e.algorithm, e.planner_parameters, e.budget, r.status,
       (SELECT json FROM stored_plans WHERE run_id = r.id ORDER BY rank LIMIT 1),
       p.id, r.seed, r.iterations, r.nodes, r.repeatable,
       iif(json_valid(p.definition), json_type(p.definition, '$.imported'), NULL) IS NOT NULL, r.cost
FROM stored_runs AS r
JOIN experiments AS e ON e.id = r.experiment_id
JOIN problems AS p ON p.id = e.problem_id
WHERE r.id = ?
