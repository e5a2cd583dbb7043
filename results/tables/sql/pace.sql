-- The last launch's suite, and how many seconds of runs it has done in a second: its workers, less
-- what it loses between runs.
SELECT l.suite || iif(EXISTS (SELECT 1 FROM experiments WHERE launch_id = l.id AND trial_step > 1),
                      ', this shard', ''),
       sum(r.seconds + r.check_seconds)
       / max(86400 * (julianday(r.started) - julianday(l.started)) + r.seconds + r.check_seconds)
FROM brief_launches AS l LEFT JOIN stored_runs AS r ON r.launch_id >= l.id
WHERE l.id = (SELECT coalesce(max(launch_id) FILTER (WHERE engine IS NOT NULL), max(launch_id))
              FROM experiments)
