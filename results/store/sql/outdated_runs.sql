-- The runs whose build lacked the last correction that touches their experiment.
SELECT e.id, b.corrections, max(r.launch_id)
FROM experiments AS e
CROSS JOIN stored_runs AS r ON r.experiment_id = e.id AND r.superseded = 0
CROSS JOIN brief_launches AS l ON l.id = r.launch_id
CROSS JOIN builds AS b ON b.build = l.build
WHERE e.correction > 0 AND b.corrections < e.correction
GROUP BY 1, 2
ORDER BY 1, 2
