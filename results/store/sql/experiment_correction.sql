SELECT correction FROM experiments WHERE id = ?
