-- While a merge lasts, a trial may have several runs in view. merge_end.sql settles that.
PRAGMA defer_foreign_keys = ON;
DROP INDEX run_identity;
CREATE INDEX merging_runs ON stored_runs (experiment_id, trial, seed);
CREATE INDEX merging_launches ON launches (started);
