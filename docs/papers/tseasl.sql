-- What docs/papers/tseasl.md reports beyond `plot DB paper` and the view `stability`.
.headers on
.mode markdown

-- The mean distance over all cycles, and how each plan was chosen.
SELECT family, planner, round(avg(mhd), 3) AS mean_mhd, sum(choice = 'new') AS new,
       sum(choice = 'kept') AS kept, sum(choice = 'repaired') AS repaired,
       sum(choice = 'forced') AS forced, sum(choice = 'strayed') AS strayed,
       round(avg(alpha), 3) AS mean_alpha, round(max(stray), 2) AS most_stray
FROM latest_runs JOIN cycles ON run_id = id
GROUP BY 1, 2;

-- Costs against those of keasl, forest by forest, where both arrived.
WITH pairs AS (
    SELECT r.family, r.planner, r.cost, r.message, r.cost / base.cost - 1 AS change,
           r.seconds / base.seconds AS time
    FROM latest_runs AS r JOIN latest_runs AS base USING (problem, trial)
    WHERE base.planner = 'keasl')
SELECT family, planner, count(*) AS runs, count(cost) AS arrived,
       count(*) FILTER (WHERE message LIKE '%collision%') AS collided, round(avg(cost), 2) AS mean_cost,
       round(100 * avg(change), 2) AS percent_change, round(100 * min(change), 1) AS least,
       round(100 * max(change), 1) AS most, sum(change < 0) AS sooner, round(avg(time), 2) AS time
FROM pairs
GROUP BY 1, 2;

-- The spread of repairs: the least, the quartiles and the most.
WITH repairs AS (
    SELECT 'cost' AS ratio, repaired_cost / old_cost AS value, run_id FROM cycles
    UNION ALL SELECT 'time', repair_seconds / search_seconds, run_id FROM cycles),
ranked AS (
    SELECT ratio, value, ntile(4) OVER (PARTITION BY ratio ORDER BY value) AS quarter
    FROM repairs JOIN latest_runs ON id = run_id
    WHERE value IS NOT NULL AND family = 'driven' AND planner = 'tseasl[alpha=0.95]')
SELECT ratio, count(*) AS repairs, round(min(value), 3) AS least,
       round(max(value) FILTER (WHERE quarter = 1), 3) AS lower,
       round(max(value) FILTER (WHERE quarter = 2), 3) AS median,
       round(max(value) FILTER (WHERE quarter = 3), 3) AS upper, round(max(value), 3) AS most
FROM ranked
GROUP BY 1;

-- Small and large changes, and those that followed a failed repair.
SELECT planner, sum(mhd > 0.2 AND mhd <= 1) AS up_to_1m, sum(mhd > 3) AS over_3m,
       round(avg(mhd) FILTER (WHERE choice = 'forced'), 2) AS mean_when_forced
FROM latest_runs JOIN cycles ON run_id = id
WHERE family = 'recorded'
GROUP BY 1;
