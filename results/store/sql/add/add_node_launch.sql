INSERT INTO launches (suite, definition, build, started)
SELECT l.suite, l.definition, ?2, l.started
FROM experiments AS e JOIN launches AS l ON l.id = e.launch_id
WHERE e.id = ?1
RETURNING id
