SELECT e.problem_version, coalesce(e.budget, '{}'),
       iif(json_valid(e.budget), json_remove(e.budget, '$.time'), '{}'),
       (SELECT count(*) FROM stored_runs
        WHERE experiment_id = e.id AND superseded = 0 AND NOT checked)
FROM experiments AS e
WHERE e.id = ?
