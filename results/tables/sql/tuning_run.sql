-- What tuning judges a run by. The middle three are of its last improvement.
SELECT r.cost, i.seconds, i.iterations, i.steps, r.goal_distance
FROM stored_runs AS r LEFT JOIN stored_improvements AS i ON i.run_id = r.id
WHERE r.id = ?
ORDER BY i.number DESC
LIMIT 1
