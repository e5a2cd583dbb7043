INSERT INTO problems (hash, definition) VALUES (?, ?) RETURNING id
