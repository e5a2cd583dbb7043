INSERT OR IGNORE INTO files (hash, bytes) VALUES (?, ?)
