SELECT id FROM problems WHERE hash = :hash
