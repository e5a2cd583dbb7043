-- What a database named ?1 shows, as JSON: its experiments, and what decides how the trials of its
-- last suite are dealt among shards.
WITH last AS MATERIALIZED (
    SELECT id, suite, iif(json_valid(definition), definition, '{}') AS definition FROM launches
    WHERE id = (SELECT max(launch_id) FROM experiments WHERE engine IS NOT NULL)),
declared AS MATERIALIZED (
    SELECT * FROM experiments WHERE launch_id = (SELECT id FROM last))
SELECT json_object(
    'path', ?1,
    'shown', (SELECT json_group_array(json_array(experiment, problem, planner)) FROM latest_experiments),
    'name', (SELECT suite FROM last),
    'shards', (SELECT max(trial_step) FROM declared),
    'suite', json_object(
        'seed', (SELECT json_extract(definition, '$.seed') FROM last),
        'runs', (SELECT json_extract(definition, '$.runs') FROM last),
        'problems', (SELECT json_group_array(json_extract(value, '$.name'))
                     FROM last, json_each(definition, '$.problems')),
        'planners', (SELECT json_group_array(json_extract(value, '$.name'))
                     FROM last, json_each(definition, '$.planners'))))
