UPDATE labels SET position = ?3 WHERE kind = ?1 AND label = ?2
