WITH
-- Every measured number of sprint.md. A run that ran out of time counts with what it had spent, so a
-- median that rests on one is a lower bound. Lengths and useful ratios are over the solved runs.
samples AS MATERIALIZED (
    SELECT problem, planner, 'milliseconds' AS figure, cost IS NOT NULL AS solved,
           1000 * coalesce(first_seconds, seconds) AS value FROM runs
    UNION ALL
    SELECT problem, planner, m.name, cost IS NOT NULL, m.value
    FROM runs JOIN measurements m ON m.run_id = runs.id
    WHERE m.name IN ('collision_checks', 'path_length', 'useful_ratio', 'local_searches')
),
medians AS MATERIALIZED (
    SELECT figure, problem, planner, median(value) AS value, sum(solved) AS solved,
           coalesce(min(CASE WHEN NOT solved THEN value END) <= median(value), 0) AS bound
    FROM samples GROUP BY figure, problem, planner
),
quotients AS (
    SELECT *, '' AS suffix, iif(bound, '>', '') AS sign FROM medians
    UNION ALL
    SELECT a.figure, a.problem, a.planner, a.value / b.value, a.solved, a.bound, ' over sprint',
           CASE WHEN a.bound AND b.bound THEN NULL WHEN a.bound THEN '>' WHEN b.bound THEN '<'
                ELSE '' END
    FROM medians a JOIN medians b USING (figure, problem)
    WHERE b.planner = 'sprint' AND a.planner != 'sprint'
      AND figure IN ('milliseconds', 'collision_checks')
),
cells AS (
    SELECT figure || suffix AS figure, problem, planner,
           coalesce(sign || CASE WHEN value >= 1e6 THEN printf('%.1fM', value / 1e6)
                                 WHEN value >= 1e4 THEN printf('%.0fk', value / 1e3)
                                 WHEN value >= 30 THEN printf('%.0f', value)
                                 WHEN value >= 1 THEN printf('%.1f', value)
                                 ELSE printf('%.2f', value) END, '?') AS text
    FROM quotients
    UNION ALL
    SELECT 'solved', problem, planner, solved FROM medians WHERE figure = 'milliseconds'
)
SELECT iif(problem LIKE 'short-%', 'shortened: ', '') || figure AS "table", planner,
       max(iif(problem LIKE '%-single-box', text, NULL)) AS box,
       max(iif(problem IN ('arm-table', 'short-table'), text, NULL)) AS "small table",
       max(iif(problem LIKE '%-vertical-bars', text, NULL)) AS bars,
       max(iif(problem LIKE '%-narrow-passage', text, NULL)) AS passage,
       max(iif(problem LIKE '%-over-boxes', text, NULL)) AS boxes,
       max(iif(problem LIKE '%-bookshelf', text, NULL)) AS shelf,
       max(iif(problem LIKE '%-around-table', text, NULL)) AS around
FROM cells GROUP BY 1, 2 ORDER BY 1, 2
