-- Up to ?2 experiments that one of the inputs ?1 (merge_input.sql) showed, and whose labels show
-- another.
WITH inputs AS MATERIALIZED (
    SELECT json_extract(value, '$.path') AS path, json_extract(value, '$.shown') AS shown
    FROM json_each('[' || ?1 || ']')),
sources AS MATERIALIZED (
    SELECT e.id, e.problem, e.planner, e.launch_id, min(inputs.path) AS path, count(*) > 1 AS several
    FROM inputs, json_each(shown) AS item
    CROSS JOIN experiments AS e ON e.experiment = json_extract(item.value, '$[0]')
        AND e.problem = json_extract(item.value, '$[1]') AND e.planner = json_extract(item.value, '$[2]')
    GROUP BY e.id),
pairs AS MATERIALIZED (
    SELECT * FROM (SELECT *, first_value(id) OVER labels AS shown_id,
                          first_value(path) OVER labels AS shown_path
                   FROM sources
                   WINDOW labels AS (PARTITION BY problem, planner ORDER BY launch_id DESC))
    WHERE id != shown_id ORDER BY id LIMIT ?2),
documents AS MATERIALIZED (
    SELECT e.id, json_set(iif(json_valid(p.definition), json_remove(p.definition, '$.hints'), '{}'),
        '$.use', e.algorithm,
        '$.planner', json(iif(json_valid(e.planner_parameters), e.planner_parameters, '{}')),
        '$.budget', json(iif(json_valid(e.budget), e.budget, '{}')),
        '$.replay', json(iif(json_valid(l.definition), json_extract(l.definition, '$.replay'), NULL)),
        '$.execute', json(iif(json_valid(l.definition), json_extract(l.definition, '$.execute'), NULL))) AS json
    FROM experiments AS e
    JOIN problems AS p ON p.id = e.problem_id
    JOIN launches AS l ON l.id = e.launch_id
    WHERE e.id IN (SELECT id FROM pairs UNION SELECT shown_id FROM pairs))
SELECT printf('"%s" on "%s" differs between %s and %s', planner, problem, path, shown_path),
       printf('summaries leave out its %d runs from %s%s, which the view `runs` still has',
              (SELECT count(*) FROM stored_runs WHERE experiment_id = pairs.id AND superseded = 0),
              path, iif(several, ' and others', '')),
       (SELECT json FROM documents WHERE id = pairs.id),
       (SELECT json FROM documents WHERE id = pairs.shown_id)
FROM pairs
