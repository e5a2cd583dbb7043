-- The builds and machines that made the runs of a list of experiments.
SELECT sum(runs) AS runs, version, git_commit AS "commit", compiler,
       (SELECT group_concat(key || ' ' || value, ', ')
        FROM json_each(iif(json_valid(engines), engines, '{}')) WHERE key != 'analytic') AS engines,
       cpu AS CPU, isa AS "instruction set", count(DISTINCT host) AS hosts
FROM (SELECT launch_id, count(*) AS runs FROM stored_runs
      WHERE experiment_id IN (SELECT value FROM json_each(?)) AND superseded = 0
      GROUP BY launch_id) AS r
JOIN brief_launches AS l ON l.id = r.launch_id
JOIN builds USING (build)
GROUP BY version, git_commit, compiler, builds.engines, cpu, isa
ORDER BY 1 DESC
