-- Format 3 tells the runs made before a correction from those made after it. Corrections are
-- numbered from 1, in the order of their release.

ALTER TABLE builds ADD COLUMN corrections INTEGER NOT NULL DEFAULT 0; -- how many it has
ALTER TABLE experiments ADD COLUMN correction INTEGER NOT NULL DEFAULT 0; -- the last to touch it

-- The first came with format 2, whose files may also hold runs of the release of format 1.
UPDATE builds SET corrections = 1
WHERE (SELECT user_version FROM pragma_user_version) = 2 AND git_commit NOT GLOB '34d22c4*';

-- What those builds would have recorded, so that a merge keeps their runs apart from earlier ones.
UPDATE experiments SET correction = 1
WHERE robot = 'car' AND engine = 'analytic'
  AND id IN (SELECT experiment_id FROM stored_runs WHERE launch_id IN (
      SELECT id FROM launches WHERE build IN (SELECT build FROM builds WHERE corrections = 1)));

-- 1 if there were fewer physical cores than runs at a time. Such a run counts as starved.
ALTER TABLE stored_runs ADD COLUMN shared_core INTEGER NOT NULL DEFAULT 0;

-- A launch without its definition, which grows with the suite, and which SQLite would read through to
-- reach the columns after it.
CREATE UNIQUE INDEX launches_in_brief ON launches (id, suite, build, started);
CREATE VIEW brief_launches AS
SELECT id, suite, build, started FROM launches INDEXED BY launches_in_brief;

DROP VIEW runs;
CREATE VIEW runs AS
SELECT r.id, l.suite, e.experiment, l.build, e.problem, e.family, e.instance, e.robot, e.engine,
       e.planner, e.algorithm, e.planner_parameters, r.trial, r.seed, r.status, r.checked,
       r.repeatable, r.first_seconds, r.first_cost, r.cost, r.goal_distance, r.seconds,
       r.cpu_seconds, r.check_seconds, r.iterations, r.steps, r.nodes, r.peak_bytes, r.message,
       r.started, r.starved OR r.shared_core AS starved
FROM stored_runs AS r
JOIN experiments AS e ON e.id = r.experiment_id
JOIN brief_launches AS l ON l.id = r.launch_id
WHERE r.superseded = 0;
