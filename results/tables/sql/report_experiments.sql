-- The settings of a list of experiments. A family is one row a planner, however many its instances.
SELECT coalesce(e.family, e.problem) AS problem, e.planner, e.algorithm,
       min(e.planner_parameters)
           || iif(min(e.planner_parameters) = max(e.planner_parameters), '', ' (varies by instance)')
           AS parameters,
       e.budget, count(r.id) AS runs, count(*) FILTER (WHERE r.repeatable) AS repeatable,
       iif(min(e.id) = max(e.id), e.experiment, NULL) AS experiment
FROM experiments AS e LEFT JOIN stored_runs AS r ON r.experiment_id = e.id AND r.superseded = 0
WHERE e.id IN (SELECT value FROM json_each(?))
GROUP BY 1, 2, 3, 5
ORDER BY min(e.id)
