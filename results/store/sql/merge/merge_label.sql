-- A new label joins at the end, as in add_label.sql.
INSERT INTO labels (kind, label, position)
VALUES (:kind, :label, 1 + coalesce((SELECT max(position) FROM labels WHERE kind = :kind), 0))
ON CONFLICT DO UPDATE SET position = position
RETURNING 1
