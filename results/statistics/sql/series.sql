-- An experiment is outdated if a later launch gave its problem another version or budget, or had a
-- later correction. Imports have no engine, and edit nothing. The versions of a problem are ranked by
-- their last launch, so the last launch of another version is the first's, or for the first the
-- second's.
WITH ranked AS (
    SELECT *, dense_rank() OVER (problems ORDER BY version_launch DESC, problem_version, budget) AS rank
    FROM (SELECT *, max(launch_id) OVER (PARTITION BY problem, engine IS NULL, problem_version, budget)
                        AS version_launch
          FROM latest_experiments)
    WINDOW problems AS (PARTITION BY problem, engine IS NULL)),
shown AS MATERIALIZED (
    SELECT *, iif(rank = 1, max(launch_id) FILTER (WHERE rank > 1) OVER problems,
                  max(launch_id) OVER problems) > launch_id
              OR max(launch_id) OVER (problems ORDER BY correction DESC
                                      GROUPS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) > launch_id
              AS outdated
    FROM ranked
    WINDOW problems AS (PARTITION BY problem, engine IS NULL))
SELECT e.id, e.problem, e.planner, e.experiment,
       coalesce(cost || coalesce(' (' || coalesce(cost_unit, iif(cost = 'time', 's', NULL)) || ')',
                                 ''), ''),
       planner_label.position - 1, e.budget_seconds, coalesce(e.outdated, 0),
       coalesce(e.engine, ''),
       iif(json_valid(e.budget), json_extract(e.budget, '$.iterations'), NULL),
       iif(json_valid(e.budget), json_extract(e.budget, '$.steps'), NULL),
       e.family
FROM shown AS e
CROSS JOIN (SELECT id, cost_unit, iif(json_valid(definition), json_extract(definition, '$.cost'), NULL) AS cost
            FROM problems) AS p ON p.id = e.problem_id
CROSS JOIN labels AS problem_label ON problem_label.kind = 'problem' AND problem_label.label = e.problem
CROSS JOIN labels AS planner_label ON planner_label.kind = 'planner' AND planner_label.label = e.planner
ORDER BY problem_label.position, planner_label.position
