-- The cost of the run ?1 after an effort of ?2, in the unit ?3. 9e999 is infinity.
SELECT coalesce((SELECT i.cost FROM stored_improvements AS i
                 WHERE i.run_id = r.id AND r.status != 'invalid'
                   AND CASE ?3 WHEN 'time' THEN i.seconds WHEN 'steps' THEN i.steps
                       ELSE i.iterations END <= ?2
                 ORDER BY i.number DESC LIMIT 1), 9e999)
FROM stored_runs AS r
WHERE r.id = ?1 AND r.superseded = 0
