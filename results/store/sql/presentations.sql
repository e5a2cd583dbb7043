-- The last launch of each suite, the newest first, without the bulk of its definition.
SELECT coalesce(suite, ''), json_remove(definition, '$.problems', '$.planners')
FROM launches
WHERE id IN (SELECT max(id) FROM launches GROUP BY suite) AND json_valid(definition)
ORDER BY id DESC
