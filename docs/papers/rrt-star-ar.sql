WITH
-- Every number that rrt-star-ar.md takes from the suite: a mean with its standard deviation, over
-- `n` values. Costs are relative: in Table 1 to RRT*'s best route from the same point, and elsewhere
-- to the least that any run without an episode found from there.
trials AS MATERIALIZED (
    SELECT id, family, instance, trial, planner, cost, seconds, cpu_seconds, nodes
    FROM latest_runs WHERE suite = 'rrt-star-ar'),
least AS MATERIALIZED (
    SELECT instance, min(cost) AS cost FROM trials WHERE family NOT GLOB 'descent*' GROUP BY 1),
ranks(rank) AS (VALUES (1), (2), (3), (4), (5), (6)),
routes AS MATERIALIZED (
    SELECT t.family, t.planner, k.rank, json_extract(p.json, '$.cost') / plain.cost AS cost
    FROM trials AS t
    JOIN trials AS plain USING (family, instance, trial)
    JOIN ranks AS k
    LEFT JOIN plans AS p ON p.run_id = t.id AND p.rank = k.rank
    WHERE plain.planner = 'rrt-star-routes'),
-- A run that never comes within 1.1 counts with its whole budget.
arrivals AS MATERIALIZED (
    SELECT t.id, t.planner, t.seconds AS budget, l.cost AS least,
           (SELECT min(seconds) FROM improvements WHERE run_id = t.id AND cost <= 1.1 * l.cost)
               AS seconds
    FROM trials AS t JOIN least AS l USING (instance)
    WHERE t.family = 'speed' AND l.cost IS NOT NULL),
moments AS MATERIALIZED (
    SELECT share, share * (SELECT avg(coalesce(seconds, budget)) FROM arrivals
                           WHERE planner = 'rrt-star') AS seconds
    FROM (SELECT 0.14 AS share UNION SELECT 0.23)),
samples(family, planner, quantity, value) AS (
    SELECT family, planner, 'route ' || rank || ' exists (%)', 100.0 * (cost IS NOT NULL) FROM routes
    UNION ALL SELECT family, planner, 'route ' || rank || ' cost', cost FROM routes
    UNION ALL SELECT family, planner, 'routes', (SELECT count(*) FROM plans WHERE run_id = id)
    FROM trials WHERE family IN ('alternates', 'brief')
    UNION ALL SELECT family, planner, 'vertices', nodes FROM trials WHERE family NOT GLOB 'descent*'
    UNION ALL SELECT 'speed', planner, 'ms to 1.1', 1000 * coalesce(seconds, budget) FROM arrivals
    UNION ALL SELECT 'speed', planner, 'reaches 1.1 (%)', 100.0 * (seconds IS NOT NULL) FROM arrivals
    UNION ALL SELECT 'speed', a.planner, 'ms to 1.1, less rrt-star''s',
                     1000 * (coalesce(a.seconds, a.budget) - coalesce(b.seconds, b.budget))
    FROM arrivals AS a JOIN trials AS t ON t.id = a.id
    JOIN trials AS plain USING (family, instance, trial) JOIN arrivals AS b ON b.id = plain.id
    WHERE plain.planner = 'rrt-star' AND a.planner != 'rrt-star'
    UNION ALL SELECT 'speed', planner, printf('cost at %g (%.1f ms)', share, 1000 * m.seconds),
                     (SELECT min(cost) FROM improvements
                      WHERE run_id = a.id AND seconds <= m.seconds) / least
    FROM arrivals AS a JOIN moments AS m
    UNION ALL SELECT family, planner, 'lands (%)', 100.0 * (cost IS NOT NULL)
    FROM trials WHERE family GLOB 'descent*'
    UNION ALL SELECT family, planner, 'cost flown', t.cost / l.cost
    FROM trials AS t JOIN least AS l USING (instance) WHERE family GLOB 'descent*'
    UNION ALL SELECT family, planner, 'later cycles with a plan (%)', 100.0 * (new_cost IS NOT NULL)
    FROM trials JOIN cycles ON run_id = id WHERE cycle > 1
    UNION ALL SELECT family, planner, 'new plan over the rest of the old', new_cost / old_cost
    FROM trials JOIN cycles ON run_id = id WHERE cycle > 1
    UNION ALL SELECT family, planner, 'CPU ms a cycle',
                     1000 * cpu_seconds / (SELECT count(*) FROM cycles WHERE run_id = id)
    FROM trials WHERE family GLOB 'descent*')
SELECT family, quantity, planner, round(avg(value), 3) AS mean,
       round(sqrt(max(avg(value * value) - avg(value) * avg(value), 0)), 3) AS deviation,
       count(value) AS n
FROM samples
GROUP BY family, quantity, planner
