SELECT name FROM pragma_table_info('runs') WHERE type != 'TEXT'
UNION SELECT name FROM stored_measurements
