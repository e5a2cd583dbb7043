-- The cost of the run ?1 after ?2 seconds. 9e999 is infinity.
SELECT coalesce((SELECT i.cost FROM stored_improvements AS i
                 WHERE i.run_id = r.id AND i.seconds <= ?2 AND r.status != 'invalid'
                 ORDER BY i.number DESC LIMIT 1), 9e999)
FROM stored_runs AS r
WHERE r.id = ?1 AND r.superseded = 0
