-- Format 1. The tables hold each fact once; the views at the end are what people query.

CREATE TABLE builds (
    build TEXT PRIMARY KEY, -- a hash of the other columns
    version TEXT,
    git_commit TEXT,
    compiler TEXT,
    engines TEXT, -- JSON
    cpu TEXT,
    host TEXT,
    isa TEXT
);

CREATE TABLE launches (
    id INTEGER PRIMARY KEY,
    suite TEXT,
    definition TEXT, -- JSON
    build TEXT NOT NULL REFERENCES builds,
    started TEXT
);

CREATE TABLE problems (
    id INTEGER PRIMARY KEY,
    hash TEXT NOT NULL UNIQUE, -- of the definition and its files
    definition TEXT, -- JSON
    cost_unit TEXT
);

CREATE TABLE files (
    hash TEXT PRIMARY KEY,
    bytes BLOB NOT NULL
);

CREATE TABLE problem_files (
    problem_id INTEGER NOT NULL REFERENCES problems,
    name TEXT NOT NULL,
    hash TEXT NOT NULL REFERENCES files,
    PRIMARY KEY (problem_id, name)
) WITHOUT ROWID;

CREATE TABLE labels (
    kind TEXT NOT NULL, -- 'problem' or 'planner'
    label TEXT NOT NULL,
    position INTEGER NOT NULL,
    PRIMARY KEY (kind, label)
) WITHOUT ROWID;

CREATE INDEX labels_in_order ON labels (kind, position);

CREATE TABLE experiments (
    id INTEGER PRIMARY KEY,
    experiment TEXT NOT NULL,
    problem TEXT NOT NULL,
    problem_id INTEGER NOT NULL REFERENCES problems,
    problem_version TEXT, -- a hash that leaves out the problem's name, hints and paths
    family TEXT,
    instance INTEGER,
    robot TEXT,
    engine TEXT,
    planner TEXT NOT NULL,
    algorithm TEXT,
    planner_parameters TEXT, -- JSON
    budget TEXT, -- JSON
    budget_seconds REAL,
    launch_id INTEGER NOT NULL REFERENCES launches, -- the last to declare it
    first_trial INTEGER NOT NULL DEFAULT 1, -- with the next, the trials of that launch's shard
    trial_step INTEGER NOT NULL DEFAULT 1,
    UNIQUE (experiment, problem, planner),
    UNIQUE (problem, planner, launch_id)
);

CREATE TABLE stored_runs (
    id INTEGER PRIMARY KEY,
    experiment_id INTEGER NOT NULL REFERENCES experiments,
    launch_id INTEGER NOT NULL REFERENCES launches,
    trial INTEGER NOT NULL,
    seed INTEGER NOT NULL,
    status TEXT NOT NULL,
    checked INTEGER NOT NULL,
    repeatable INTEGER NOT NULL,
    first_seconds REAL,
    first_cost REAL,
    cost REAL,
    goal_distance REAL,
    seconds REAL,
    cpu_seconds REAL,
    check_seconds REAL,
    iterations INTEGER,
    steps INTEGER,
    nodes INTEGER,
    peak_bytes INTEGER,
    message TEXT,
    started TEXT,
    -- Short of CPU. Under a millisecond is what any interrupt may take from a very short run.
    starved INTEGER AS (coalesce(cpu_seconds < min(0.9 * seconds, seconds - 0.001), 0)),
    mark INTEGER, -- of the request that is to replace the run
    superseded INTEGER NOT NULL DEFAULT 0 -- 1 hides the run from every view
);

CREATE UNIQUE INDEX run_identity ON stored_runs (experiment_id, trial, seed) WHERE superseded = 0;

CREATE TABLE stored_improvements (
    run_id INTEGER NOT NULL REFERENCES stored_runs,
    number INTEGER NOT NULL,
    seconds REAL NOT NULL,
    iterations INTEGER,
    steps INTEGER,
    cost REAL NOT NULL,
    PRIMARY KEY (run_id, number)
) WITHOUT ROWID;

CREATE TABLE stored_progress (
    run_id INTEGER NOT NULL REFERENCES stored_runs,
    number INTEGER NOT NULL,
    seconds REAL,
    iterations INTEGER,
    steps INTEGER,
    nodes INTEGER,
    mean_node_cost REAL,
    PRIMARY KEY (run_id, number)
) WITHOUT ROWID;

CREATE TABLE stored_measurements (
    run_id INTEGER NOT NULL REFERENCES stored_runs,
    name TEXT NOT NULL,
    value REAL,
    PRIMARY KEY (run_id, name)
) WITHOUT ROWID;

CREATE TABLE stored_plans (
    run_id INTEGER NOT NULL REFERENCES stored_runs,
    rank INTEGER NOT NULL,
    json TEXT NOT NULL,
    PRIMARY KEY (run_id, rank)
);

CREATE VIEW runs AS
SELECT r.id, l.suite, e.experiment, l.build, e.problem, e.family, e.instance, e.robot, e.engine,
       e.planner, e.algorithm, e.planner_parameters, r.trial, r.seed, r.status, r.checked,
       r.repeatable, r.first_seconds, r.first_cost, r.cost, r.goal_distance, r.seconds,
       r.cpu_seconds, r.check_seconds, r.iterations, r.steps, r.nodes, r.peak_bytes, r.message,
       r.started, r.starved
FROM stored_runs AS r
JOIN experiments AS e ON e.id = r.experiment_id
JOIN launches AS l ON l.id = r.launch_id
WHERE r.superseded = 0;

CREATE VIEW latest_experiments AS
SELECT *
FROM experiments AS e
WHERE launch_id = (SELECT max(launch_id) FROM experiments
                   WHERE problem = e.problem AND planner = e.planner);

CREATE VIEW latest_runs AS
SELECT runs.* FROM runs JOIN latest_experiments USING (experiment, problem, planner);

CREATE VIEW improvements AS
SELECT i.run_id, i.seconds, i.iterations, i.steps, i.cost
FROM stored_improvements AS i JOIN stored_runs AS r ON r.id = i.run_id
WHERE r.superseded = 0;

CREATE VIEW progress AS
SELECT p.run_id, p.seconds, p.iterations, p.steps, p.nodes, p.mean_node_cost
FROM stored_progress AS p JOIN stored_runs AS r ON r.id = p.run_id
WHERE r.superseded = 0;

CREATE VIEW measurements AS
SELECT m.run_id, m.name, m.value
FROM stored_measurements AS m JOIN stored_runs AS r ON r.id = m.run_id
WHERE r.superseded = 0;

CREATE VIEW plans AS
SELECT p.run_id, p.rank, p.json
FROM stored_plans AS p JOIN stored_runs AS r ON r.id = p.run_id
WHERE r.superseded = 0;

-- The usual questions. 9e999 is infinity.

CREATE VIEW summaries AS
SELECT problem, planner, count(*) AS runs, count(cost) AS solved, avg(cost IS NOT NULL) AS success,
       avg(coalesce(first_seconds, 9e999)) FILTER (WHERE 2 * by_first BETWEEN n AND n + 2)
           AS median_first_seconds,
       avg(coalesce(cost, 9e999)) FILTER (WHERE 2 * by_cost BETWEEN n AND n + 2) AS median_cost,
       min(cost) AS best_cost, sum(status NOT IN ('solved', 'unsolved')) AS failed,
       sum(NOT checked) AS unchecked
FROM (SELECT problem, planner, status, checked, first_seconds, cost, count(*) OVER labels AS n,
             row_number() OVER (labels ORDER BY first_seconds NULLS LAST) AS by_first,
             row_number() OVER (labels ORDER BY cost NULLS LAST) AS by_cost
      FROM latest_runs
      WINDOW labels AS (PARTITION BY problem, planner))
GROUP BY problem, planner;

CREATE VIEW best_runs AS
SELECT * FROM runs
WHERE id IN (SELECT first_value(id) OVER (PARTITION BY problem, planner ORDER BY cost, id)
             FROM latest_runs WHERE cost IS NOT NULL);

CREATE VIEW failures AS
SELECT * FROM latest_runs WHERE status NOT IN ('solved', 'unsolved');

CREATE VIEW cost_steps AS
SELECT i.run_id, i.seconds AS from_seconds, coalesce(later.seconds, 9e999) AS until_seconds, i.cost
FROM stored_improvements AS i
JOIN stored_runs AS r ON r.id = i.run_id
LEFT JOIN stored_improvements AS later ON later.run_id = i.run_id AND later.number = i.number + 1
WHERE r.superseded = 0 AND r.status != 'invalid';
