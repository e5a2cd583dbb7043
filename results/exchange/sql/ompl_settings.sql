SELECT 'kinobench_label', planner FROM experiments WHERE id = ?1
UNION ALL
SELECT key, value
FROM experiments AS e, json_each(iif(json_valid(e.planner_parameters), e.planner_parameters, '{}'))
WHERE e.id = ?1 AND key != 'kinobench_label'
