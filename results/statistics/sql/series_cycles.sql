-- A quantity that has a value for each cycle; NULL for a cycle that lacks it.
SELECT c.run_id, CASE ?2
       WHEN 'mhd' THEN c.mhd
       WHEN 'mhd_above' THEN iif(c.mhd > 0.2, c.mhd, NULL)
       WHEN 'mhd_is_above' THEN c.mhd > 0.2
       WHEN 'mhd_is_zero' THEN c.mhd = 0
       WHEN 'cycle_seconds' THEN c.seconds
       WHEN 'repair_cost' THEN c.repaired_cost / c.old_cost
       WHEN 'repair_time' THEN c.repair_seconds / c.search_seconds
       END
FROM stored_cycles AS c JOIN stored_runs AS r ON r.id = c.run_id
WHERE r.experiment_id = ?1 AND r.superseded = 0
