-- Each experiment of the JSON list ?1, or else of the last launch. A run counts if its trial is one
-- of its experiment's last launch, with the seed that the suite gives it, and it does not await
-- replacement.
WITH chosen AS MATERIALIZED (
    SELECT * FROM experiments
    WHERE id IN (SELECT value FROM json_each(?1))
       -- A suite's launch comes before an import's, which has no engine.
       OR ?1 IS NULL AND launch_id = (
           SELECT coalesce(max(launch_id) FILTER (WHERE engine IS NOT NULL), max(launch_id))
           FROM experiments)),
settings AS MATERIALIZED (
    SELECT id, iif(json_valid(definition), json_extract(definition, '$.runs'), NULL) AS runs,
           iif(json_valid(definition), json_extract(definition, '$.seed'), NULL) AS seed
    FROM launches WHERE id IN (SELECT launch_id FROM chosen)),
counts AS (
    SELECT e.problem, e.planner, e.budget_seconds,
           coalesce((s.runs - e.first_trial + e.trial_step) / e.trial_step, count(r.id)) AS runs,
           count(r.id) AS done, count(r.cost) AS solved,
           count(*) FILTER (WHERE r.status NOT IN ('solved', 'unsolved')) AS failed,
           count(*) FILTER (WHERE r.starved OR r.shared_core) AS starved,
           avg(r.seconds + r.check_seconds) AS mean_seconds
    FROM chosen AS e
    JOIN settings AS s ON s.id = e.launch_id
    LEFT JOIN stored_runs AS r
        ON r.experiment_id = e.id AND r.superseded = 0 AND r.mark IS NULL
        AND (s.runs IS NULL OR r.trial <= s.runs AND (r.trial - e.first_trial) % e.trial_step = 0
                               AND (s.seed IS NULL OR r.seed = trial_seed(s.seed, r.trial)))
    GROUP BY e.id)
SELECT problem, planner, runs, done, runs - done AS to_do, solved, failed, starved,
       iif(runs = done, 0, round((runs - done) * coalesce(mean_seconds, budget_seconds,
                                                          avg(mean_seconds) OVER ()), 3))
           AS core_seconds_left
FROM counts
JOIN labels AS p ON p.kind = 'problem' AND p.label = problem
JOIN labels AS q ON q.kind = 'planner' AND q.label = planner
ORDER BY p.position, q.position
