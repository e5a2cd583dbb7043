SELECT definition, json_extract(definition, '$.world.map.file') FROM problems WHERE id = ?
