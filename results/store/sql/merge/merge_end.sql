UPDATE stored_runs AS r SET superseded = 1, mark = NULL
WHERE superseded = 0 AND EXISTS (
    SELECT 1 FROM stored_runs AS rival
    WHERE (rival.experiment_id, rival.trial, rival.seed) = (r.experiment_id, r.trial, r.seed)
      AND rival.superseded = 0
      AND (coalesce(rival.started, ''), rival.id) > (coalesce(r.started, ''), r.id));

-- Shards that are joined answer for the whole suite.
UPDATE experiments SET first_trial = 1, trial_step = 1 WHERE trial_step > 1;

DROP INDEX merging_runs;
DROP INDEX merging_launches;
CREATE UNIQUE INDEX run_identity ON stored_runs (experiment_id, trial, seed) WHERE superseded = 0;

-- A label shows the experiment of the highest launch, so launches are numbered in order of time.
-- They pass through negative numbers, since no two may share one on the way.
CREATE TEMP TABLE moves (old INTEGER PRIMARY KEY, new INTEGER);
INSERT INTO moves SELECT id, row_number() OVER (ORDER BY started, id) FROM launches;
DELETE FROM moves WHERE old = new;

UPDATE stored_runs SET launch_id = new FROM moves WHERE launch_id = old;
UPDATE experiments SET launch_id = -new FROM moves WHERE launch_id = old;
UPDATE experiments SET launch_id = -launch_id WHERE launch_id < 0;
UPDATE launches SET id = -new FROM moves WHERE id = old;
UPDATE launches SET id = -id WHERE id < 0;
DROP TABLE moves;
