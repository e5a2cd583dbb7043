-- Format 3 tells the runs made before a correction from those made after it. Corrections are
-- numbered from 1, in the order of their release.

ALTER TABLE builds ADD COLUMN corrections INTEGER NOT NULL DEFAULT 0; -- how many it has
ALTER TABLE experiments ADD COLUMN correction INTEGER NOT NULL DEFAULT 0; -- the last to touch it

-- The first came with format 2, whose files may also hold runs of the release of format 1.
UPDATE builds SET corrections = 1
WHERE (SELECT user_version FROM pragma_user_version) = 2 AND git_commit NOT GLOB '34d22c4*';
