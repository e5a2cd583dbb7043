INSERT INTO problems (hash, definition, cost_unit) VALUES (?, ?, ?) RETURNING id
