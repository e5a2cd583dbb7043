-- For forecast.sql: the settings of each launch of a suite that declared an experiment, by its id.
SELECT json_group_object(id || '', json_object('seed', json_extract(definition, '$.seed'),
                                               'runs', json_extract(definition, '$.runs'),
                                               'replay', json_extract(definition, '$.replay'),
                                               'execute', json_extract(definition, '$.execute')))
FROM launches
WHERE id IN (SELECT launch_id FROM experiments WHERE engine IS NOT NULL) AND json_valid(definition)
