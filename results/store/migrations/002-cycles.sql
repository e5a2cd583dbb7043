-- Format 2 adds the cycles of runs that plan again and again.

CREATE TABLE stored_cycles (
    run_id INTEGER NOT NULL REFERENCES stored_runs,
    cycle INTEGER NOT NULL,
    time REAL,
    x REAL,
    y REAL,
    theta REAL,
    sensed_cells INTEGER,
    choice TEXT NOT NULL,
    new_cost REAL,
    old_cost REAL,
    repaired_cost REAL,
    cost REAL,
    alpha REAL,
    stray REAL,
    mhd REAL,
    iterations INTEGER,
    nodes INTEGER,
    seconds REAL,
    search_seconds REAL,
    repair_seconds REAL,
    PRIMARY KEY (run_id, cycle)
) WITHOUT ROWID;

CREATE VIEW cycles AS
SELECT c.run_id, c.cycle, c.time, c.x, c.y, c.theta, c.sensed_cells, c.choice, c.new_cost,
       c.old_cost, c.repaired_cost, c.cost, c.alpha, c.stray, c.mhd, c.iterations, c.nodes,
       c.seconds, c.search_seconds, c.repair_seconds
FROM stored_cycles AS c JOIN stored_runs AS r ON r.id = c.run_id
WHERE r.superseded = 0;

CREATE VIEW stability AS
SELECT coalesce(r.family, r.problem) AS problem, r.planner, count(c.mhd) AS cycles,
       avg(c.mhd) FILTER (WHERE c.mhd > 0.2) AS mean_above,
       count(*) FILTER (WHERE c.mhd > 0.2) AS above, count(*) FILTER (WHERE c.mhd = 0) AS zeros
FROM latest_runs AS r JOIN stored_cycles AS c ON c.run_id = r.id
GROUP BY 1, 2;
