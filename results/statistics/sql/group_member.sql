SELECT e.problem_version, coalesce(e.budget, '{}'),
       CASE WHEN NOT json_valid(coalesce(e.budget, '')) THEN '{}'
            WHEN ?2 = 'time' THEN json_remove(e.budget, '$.time')
            ELSE json_remove(e.budget, '$.time', '$.iterations', '$.steps') END,
       (SELECT count(*) FROM stored_runs
        WHERE experiment_id = e.id AND superseded = 0 AND NOT checked),
       e.correction
FROM experiments AS e
WHERE e.id = ?1
