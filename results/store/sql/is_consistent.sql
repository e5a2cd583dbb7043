SELECT (SELECT * FROM pragma_integrity_check) = 'ok'
       AND NOT EXISTS (SELECT 1 FROM pragma_foreign_key_check)
