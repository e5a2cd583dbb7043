-- For each plan of the experiment ?1 and each set of trials, set by set: the set's label, the share
-- that arrived, the tracking error and the least clearance.
WITH arrivals AS (
    SELECT m.run_id, substr(m.name, 1, length(m.name) - length('arrived')) AS stem, m.value
    FROM stored_runs AS r JOIN stored_measurements AS m ON m.run_id = r.id
    WHERE r.experiment_id = ?1 AND r.superseded = 0 AND m.name GLOB 'execute_?*_arrived'
      AND m.value BETWEEN 0 AND 1)
SELECT substr(stem, length('execute_') + 1, length(stem) - length('execute__')), a.value,
       (SELECT value FROM stored_measurements WHERE run_id = a.run_id AND name = stem || 'tracking_error'),
       (SELECT value FROM stored_measurements WHERE run_id = a.run_id AND name = stem || 'clearance')
FROM arrivals AS a ORDER BY stem, a.run_id
