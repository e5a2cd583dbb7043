-- The failed runs of a list of experiments. Those with the same message are one row, and every
-- planner's commonest rows come before any planner's rarer ones.
WITH alike AS (
    SELECT coalesce(e.family, e.problem) AS problem, e.planner, r.status, count(*) AS runs,
           min(r.id) AS first_run, substr(r.message, 1, 2000) AS message
    FROM experiments AS e JOIN stored_runs AS r ON r.experiment_id = e.id AND r.superseded = 0
    WHERE e.id IN (SELECT value FROM json_each(?)) AND r.status NOT IN ('solved', 'unsolved')
    GROUP BY 1, 2, 3, 6)
SELECT problem, planner, replace(status, '_', ' ') AS status, runs, first_run AS "first run", message
FROM alike
ORDER BY row_number() OVER (PARTITION BY problem, planner ORDER BY runs DESC, first_run), first_run
LIMIT 200
