-- A row for each thing that the runs on show do not all have in common: what, and its values.
-- ?1 is a JSON list of the ids of the experiments to look at.
WITH used AS MATERIALIZED (
    SELECT b.*, u.engine
    FROM (SELECT DISTINCT r.launch_id, e.engine
          FROM latest_experiments AS e
          JOIN stored_runs AS r ON r.experiment_id = e.id AND r.superseded = 0
          WHERE e.id IN (SELECT value FROM json_each(?1))) AS u
    JOIN brief_launches AS l ON l.id = u.launch_id
    JOIN builds AS b USING (build)),
facts (what, value) AS (
    SELECT 'builds', coalesce(version, 'unknown') || coalesce(' at ' || git_commit, '')
                     || coalesce(' by ' || compiler, '') FROM used
    UNION SELECT 'CPUs', coalesce(cpu, 'unknown') FROM used
    UNION SELECT 'instruction sets', isa FROM used
    UNION SELECT 'versions of ' || engine, v.value
          FROM used, json_each(iif(json_valid(engines), engines, '{}')) AS v
          WHERE v.key = engine AND engine != 'analytic')
SELECT what, count(value), group_concat(value, '; ') FROM facts GROUP BY what HAVING count(value) > 1
