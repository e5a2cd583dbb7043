-- For an experiment about to be launched: why it may lack runs, and the longest that one should
-- take, judging by the runs that its labels show. The parameters are its problem's label (?1), its
-- planner's (?2), its hash, algorithm, parameters, budget and problem (?3 to ?7), and the suite's
-- seed, runs, and replays and trials (?8 to ?10). ?11 is from forecast_launches.sql.
WITH shown AS MATERIALIZED (
    SELECT e.*, p.definition, json_extract(?11, '$."' || e.launch_id || '"') AS suite
    FROM experiments AS e JOIN problems AS p ON p.id = e.problem_id
    WHERE e.problem = ?1 AND e.planner = ?2
    ORDER BY e.experiment = ?3 DESC, e.launch_id DESC LIMIT 1),
changes (name) AS (
    SELECT 'planner' FROM shown WHERE algorithm IS NOT ?4
    UNION ALL SELECT 'budget' FROM shown WHERE budget IS NOT ?6
    UNION ALL SELECT column1 FROM shown, (VALUES ('replay'), ('execute'))
              WHERE json_extract(suite, '$.' || column1) IS NOT json_extract(?10, '$.' || column1)
    UNION ALL SELECT key FROM shown, json_each(?7)
              WHERE key NOT IN ('hints', 'name') AND value IS NOT json_extract(definition, fullkey)
    UNION ALL SELECT 'refine' FROM shown
              WHERE algorithm IS ?4 AND json_type(planner_parameters, '$.refine') IS NOT NULL
                AND json_type(?5, '$.refine') IS NULL
    UNION ALL SELECT key FROM shown, json_each(?5)
              WHERE algorithm IS ?4 AND value IS NOT json_extract(planner_parameters, fullkey)),
stored AS (
    SELECT
           max(r.seconds / r.iterations) * json_extract(?6, '$.iterations') AS by_iterations,
           max(r.seconds / r.steps) * json_extract(?6, '$.steps') AS by_steps
    FROM shown JOIN stored_runs AS r ON r.experiment_id = shown.id AND r.superseded = 0)
SELECT CASE
    WHEN NOT EXISTS (SELECT 1 FROM labels WHERE kind = 'problem' AND label = ?1) THEN 'new problem'
    WHEN NOT EXISTS (SELECT 1 FROM shown) THEN 'new planner'
    WHEN (SELECT experiment FROM shown) != ?3
        THEN 'changed: ' || coalesce((SELECT group_concat(name, ', ') FROM changes), 'problem')
    ELSE (SELECT CASE WHEN json_extract(suite, '$.seed') != ?8 THEN 'new seed'
                      WHEN json_extract(suite, '$.runs') < ?9 THEN 'more runs'
                      ELSE 'unfinished' END
          FROM shown)
    END,
    min(coalesce(by_iterations, by_steps), coalesce(by_steps, by_iterations))
FROM stored
