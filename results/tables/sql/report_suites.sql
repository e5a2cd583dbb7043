-- The suites that last declared a list of experiments, each as last launched.
SELECT suite, iif(json_valid(definition), json_extract(definition, '$.runs'), NULL) AS "runs planned for each",
       iif(json_valid(definition), json_extract(definition, '$.seed'), NULL) AS seed,
       started AS "last launched"
FROM launches
WHERE id IN (SELECT max(l.id) FROM experiments AS e JOIN brief_launches AS l ON l.id = e.launch_id
             WHERE e.id IN (SELECT value FROM json_each(?)) GROUP BY l.suite)
ORDER BY id
