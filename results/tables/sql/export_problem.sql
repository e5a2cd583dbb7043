SELECT definition, json_extract(definition, '$.world.map.file'),
       json_extract(definition, '$.world.terrain.file')
FROM problems WHERE id = ?
