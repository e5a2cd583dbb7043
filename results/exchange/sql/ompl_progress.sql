-- The run ?1 at ?3 even steps up to ?2 seconds: at each, what was last recorded by then.
WITH RECURSIVE points (k) AS (SELECT 1 UNION ALL SELECT k + 1 FROM points WHERE k < ?3),
grid AS (SELECT k, iif(k = ?3, ?2, ?2 * k / ?3) AS moment FROM points)
SELECT moment AS "time REAL",
       coalesce((SELECT i.cost FROM stored_improvements AS i JOIN stored_runs AS r ON r.id = ?1
                 WHERE i.run_id = ?1 AND i.seconds <= moment AND r.status != 'invalid'
                 ORDER BY i.number DESC LIMIT 1), 9e999) AS "best cost REAL",
       p.iterations AS "iterations INTEGER",
       p.nodes AS "graph states INTEGER"
FROM grid
LEFT JOIN stored_progress AS p
    ON p.run_id = ?1 AND p.number = (SELECT max(number) FROM stored_progress
                                     WHERE run_id = ?1 AND seconds <= moment)
ORDER BY k
