-- Of the experiments whose ids the JSON list ?1 gives.
SELECT count(*), count(*) FILTER (WHERE r.starved),
       count(*) FILTER (WHERE r.status IN ('crashed', 'hung', 'out_of_memory')),
       count(*) FILTER (WHERE r.shared_core), max(e.trial_step)
FROM latest_experiments AS e JOIN stored_runs AS r ON r.experiment_id = e.id AND r.superseded = 0
WHERE e.id IN (SELECT value FROM json_each(?1))
