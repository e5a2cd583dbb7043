WITH RECURSIVE
-- Every measured number of sparse-rrt.md. A cell is a median over trials, with its 95% interval
-- from order statistics. A ratio is taken trial by trial, and a run with no plan is infinitely long.
trials AS MATERIALIZED (
    SELECT id, problem, planner, trial, seed, nodes * 1.0 AS nodes, cost IS NOT NULL AS solved,
           coalesce(cost, 9e999) AS length, coalesce(first_cost, 9e999) AS first_length,
           -- Each of rrt's extensions adds a node.
           coalesce((SELECT value FROM measurements WHERE run_id = r.id AND name = 'extensions'),
                    nodes - 1.0) AS extensions,
           (SELECT mean_node_cost FROM progress WHERE run_id = r.id
            ORDER BY iterations DESC LIMIT 1)
           / (SELECT mean_node_cost FROM progress
              WHERE run_id = r.id AND iterations >= r.iterations / 10
              ORDER BY iterations LIMIT 1) AS node_cost_trend
    FROM latest_runs AS r
    WHERE suite = 'sparse-rrt'),
quantities(quantity, format) AS (
    VALUES ('extensions', '%,d'), ('nodes', '%,d'), ('length', '%.2f'), ('fewer_nodes', '%.1f'),
           ('to_rrt', '%.2f'), ('to_first', '%.2f'), ('node_cost_trend', '%.2f')),
samples AS (
    SELECT t.problem, t.planner, quantity, format,
           CASE quantity
               WHEN 'extensions' THEN t.extensions
               WHEN 'nodes' THEN t.nodes
               WHEN 'length' THEN t.length
               WHEN 'fewer_nodes' THEN rrt.nodes / t.nodes
               WHEN 'to_rrt' THEN t.length / rrt.length
               WHEN 'to_first' THEN t.length / rrt.first_length
               ELSE t.node_cost_trend
           END AS value
    FROM trials AS t
    LEFT JOIN trials AS rrt ON rrt.problem = t.problem AND rrt.seed = t.seed AND rrt.planner = 'rrt'
    CROSS JOIN quantities),
ranked AS MATERIALIZED (
    SELECT *, row_number() OVER (cell ORDER BY value) AS place, count(*) OVER cell AS n
    FROM samples WHERE value IS NOT NULL
    WINDOW cell AS (PARTITION BY problem, planner, quantity)),
-- `tail` is the chance of at most k heads in n tosses.
binomial(n, k, chance, tail) AS (
    SELECT DISTINCT n, 0, power(0.5, n), power(0.5, n) FROM ranked
    UNION ALL
    SELECT n, k + 1, chance * (n - k) / (k + 1), tail + chance * (n - k) / (k + 1)
    FROM binomial WHERE tail <= 0.025),
ends AS (SELECT n, max(k) AS k FROM binomial GROUP BY n),
cells AS (
    SELECT problem, planner, quantity,
           printf(format, avg(value) FILTER (WHERE place IN ((n + 1) / 2, n / 2 + 1)))
           || iif(k = 0 OR min(value) = max(value), '',
                  printf(' [' || format || ', ' || format || ']',
                         max(value) FILTER (WHERE place = k),
                         max(value) FILTER (WHERE place = n + 1 - k))) AS cell
    FROM ranked JOIN ends USING (n)
    GROUP BY problem, planner, quantity),
tallies AS (
    SELECT problem, planner, sum(solved) || '/' || count(*) AS solved
    FROM trials GROUP BY problem, planner)
SELECT problem, planner, solved,
       max(cell) FILTER (WHERE quantity = 'extensions') AS extensions,
       max(cell) FILTER (WHERE quantity = 'nodes') AS nodes,
       max(cell) FILTER (WHERE quantity = 'length') AS length,
       max(cell) FILTER (WHERE quantity = 'fewer_nodes') AS "times fewer nodes",
       max(cell) FILTER (WHERE quantity = 'to_rrt') AS "length to rrt's",
       max(cell) FILTER (WHERE quantity = 'to_first') AS "to rrt's first",
       max(cell) FILTER (WHERE quantity = 'node_cost_trend') AS "node cost trend"
FROM tallies JOIN cells USING (problem, planner)
GROUP BY problem, planner
ORDER BY problem NOT LIKE '%-counted', instr('doub pend acro car-', substr(problem || '-', 1, 4)),
         instr('rrt rrt-drain rrt-best-near sparse-rrt rrt-star-shooting', planner)
