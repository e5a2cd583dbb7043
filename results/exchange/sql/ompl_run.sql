-- A run's properties in an OMPL log. The statuses are 6 exact, 4 timeout, 8 abort and 7 crash.
SELECT seconds AS "time REAL",
       peak_bytes / 1048576.0 AS "memory REAL",
       CASE status WHEN 'solved' THEN 6 WHEN 'unsolved' THEN 4 WHEN 'invalid' THEN 8 ELSE 7 END
           AS "status ENUM",
       cost IS NOT NULL AS "solved BOOLEAN",
       0 AS "approximate solution BOOLEAN",
       CASE WHEN status = 'invalid' THEN 0 WHEN checked AND cost IS NOT NULL THEN 1 END
           AS "correct solution BOOLEAN",
       cost AS "best cost REAL",
       cost AS "solution length REAL",
       goal_distance AS "solution difference REAL",
       first_seconds AS "first solution time REAL",
       first_cost AS "first solution cost REAL",
       nodes AS "graph states INTEGER",
       iterations AS "iterations INTEGER",
       steps AS "steps INTEGER",
       trial AS "trial INTEGER",
       seed AS "seed INTEGER"
FROM stored_runs
WHERE id = ?
