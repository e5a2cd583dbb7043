-- The keys of the launch ?1 that an exported suite takes over as they are, each with its JSON.
-- They may name a label that another suite has taken since, which then counts as `elsewhere`.
WITH launch AS MATERIALIZED (SELECT definition FROM launches WHERE id = ?1),
kept AS MATERIALIZED (
    SELECT key, iif(type IN ('array', 'object'), value, json_quote(value)) AS json
    FROM launch, json_each(definition)
    WHERE key IN ('replay', 'execute', 'figures', 'legend', 'titles', 'paper')),
problem AS MATERIALIZED (SELECT value AS entry FROM launch, json_each(definition, '$.problems')),
absent (label) AS (
    SELECT json_extract(entry, '$.name') FROM problem
    UNION SELECT json_extract(value, '$.name') FROM problem, json_each(entry, '$.planners')
    UNION SELECT json_extract(value, '$.name') FROM launch, json_each(definition, '$.planners')
    EXCEPT SELECT problem FROM latest_experiments WHERE launch_id = ?1
    EXCEPT SELECT planner FROM latest_experiments WHERE launch_id = ?1
    UNION SELECT value FROM launch, json_each(definition, '$.elsewhere'))
SELECT key, json FROM kept
UNION ALL
SELECT 'elsewhere', json
FROM (SELECT json_group_array(label) AS json FROM absent)
WHERE json != '[]' AND EXISTS (SELECT 1 FROM kept WHERE key NOT IN ('replay', 'execute'))
