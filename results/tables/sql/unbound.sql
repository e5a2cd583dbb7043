-- The planners whose effort cannot be set against their budget, and why: a row for each reason.
-- ?1 is a JSON list of the ids of the experiments to look at.
WITH solved AS NOT MATERIALIZED (
    SELECT r.*, e.planner, e.budget_seconds, iif(json_valid(e.budget), e.budget, '{}') AS budget
    FROM experiments AS e JOIN stored_runs AS r ON r.experiment_id = e.id AND r.superseded = 0
    WHERE e.id IN (SELECT value FROM json_each(?1)) AND r.cost NOT NULL),
-- No edge of a plan is found without a step, and no plan but the empty one without an iteration.
counted AS NOT MATERIALIZED (
    SELECT *, (SELECT max(json_array_length(json, '$.edges')) FROM stored_plans
               WHERE run_id = solved.id AND json_valid(json)) AS edges
    FROM solved),
reasons (reason, planner) AS (
    SELECT 'reported plans with no steps, or fewer than the plans have edges, so the budget of '
           || 'steps did not bind; a budget of time compares fairly', planner
    FROM counted
    WHERE CASE WHEN json_extract(budget, '$.steps') > 0 AND (steps = 0 OR NOT repeatable)
               THEN steps < edges END
    UNION
    SELECT 'reported plans with 0 iterations, so the budget of iterations did not bind; a budget '
           || 'of time compares fairly', planner
    FROM counted
    WHERE CASE WHEN iterations = 0 AND json_extract(budget, '$.iterations') > 0 THEN edges > 0 END
    UNION
    SELECT 'returned plans after the time limit, so that budget did not bind; they count in final '
           || 'results, but not at the limit or in curves', planner
    FROM solved
    WHERE NOT checked AND seconds > budget_seconds AND budget_seconds > 0
      AND EXISTS (SELECT 1 FROM stored_improvements
                  WHERE run_id = solved.id AND seconds > solved.budget_seconds)
    UNION
    SELECT 'ran to the time limit and logged no progress, so the plans count only from then; first '
           || 'plans may have come sooner', planner
    FROM solved
    WHERE NOT checked AND first_seconds >= budget_seconds AND budget_seconds > 0
      AND NOT EXISTS (SELECT 1 FROM stored_progress WHERE run_id = solved.id))
SELECT group_concat(planner, ', '), reason FROM reasons GROUP BY reason
