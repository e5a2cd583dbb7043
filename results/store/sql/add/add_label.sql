-- The update changes nothing, but makes a label that is there return its position too.
INSERT INTO labels (kind, label, position)
VALUES (?1, ?2, 1 + coalesce((SELECT max(position) FROM labels WHERE kind = ?1), 0))
ON CONFLICT DO UPDATE SET position = position
RETURNING position
