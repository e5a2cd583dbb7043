# Rakita, Mutlu and Gleicher (2021): first plans for arms, in less time and with fewer checks.
name: sprint
title: SPRINT
about: >-
  Rakita, Mutlu and Gleicher (2021) plan for arms with greedy local searches between random
  milestones, steered by three heuristics. The released variant follows the author's code,
  uwgraphics/lynx. Every run ends at its first plan. The default scale's budgets are collision
  checks, so only its CPU times depend on the machine: 100,000 where all planners meet, and two
  million or more elsewhere. An unsolved run counts with the time and checks that it spent.

scales:
  default:
    - suite: &main
        name: sprint-main
        problems: &all
          - arm-single-box
          - arm-table
          - arm-vertical-bars
          - arm-narrow-passage
          - arm-over-boxes
          - arm-bookshelf
          - arm-around-table
          # The table is walled in and has a lip, and the hand goes under it.
          - &table
            use: arm-table
            name: hard-table
            start: [-0.18, -1.14, 0.59, -1.03, -1.57, 0]
            goal: {state: [-0.2, -1.07, 1.66, -0.59, 1.37, 0]}
            world:
              obstacles:
                - {type: box, center: [0.675, 0, 0.405], size: [0.45, 0.7, 0.03]}
                - {type: box, center: [0.575, -0.22, 0.4], size: [0.65, 0.04, 0.8]}
                - {type: box, center: [0.575, 0.22, 0.4], size: [0.65, 0.04, 0.8]}
                - {type: box, center: [0.47, 0, 0.08], size: [0.04, 0.4, 0.16]}
          # Thick bars under a low ceiling.
          - &bars
            use: arm-vertical-bars
            name: hard-vertical-bars
            world:
              obstacles:
                - &bar {type: cylinder, center: [0.181, -0.676, 0.15], radius: 0.06, height: 2.1}
                - {<<: *bar, center: [0.495, -0.495, 0.15]}
                - {<<: *bar, center: [0.676, -0.181, 0.15]}
                - {<<: *bar, center: [0.676, 0.181, 0.15]}
                - {<<: *bar, center: [0.495, 0.495, 0.15]}
                - {<<: *bar, center: [0.181, 0.676, 0.15]}
                - {type: box, center: [0, 0, 0.85], size: [2.8, 2.8, 0.02]}
          # The sides are 0.4 m apart, and not 0.9.
          - &bookshelf
            use: arm-bookshelf
            name: hard-bookshelf
            world:
              obstacles:
                - &shelf {type: box, center: [0.55, -0.1, -0.31], size: [0.34, 0.9, 0.02]}
                - {<<: *shelf, center: [0.55, -0.1, 0.01]}
                - {<<: *shelf, center: [0.55, -0.1, 0.33]}
                - {<<: *shelf, center: [0.55, -0.1, 0.65]}
                - {type: box, center: [0.55, -0.42, -0.135], size: [0.34, 0.02, 1.59]}
                - {type: box, center: [0.55, 0, -0.135], size: [0.34, 0.02, 1.59]}
                - {type: box, center: [0.73, -0.1, -0.135], size: [0.02, 0.94, 1.59]}
          # A table twice as wide, with a shelf over the objects.
          - &around
            use: arm-around-table
            name: hard-around-table
            world:
              obstacles:
                - {type: box, center: [0.58, 0, -0.075], size: [0.6, 2, 0.03]}
                - {type: box, center: [0.58, 0, 0.2], size: [0.6, 2, 0.03]}
                - {type: cylinder, center: [0.66, 0.18, 0.01], radius: 0.04, height: 0.14}
                - {type: cylinder, center: [0.66, -0.18, 0.01], radius: 0.04, height: 0.14}
        planners: &ours
          - sprint
          - &released {use: sprint, name: sprint-released, variant: released}
          - rrt-connect
        runs: 30
        budget: &short {steps: 100000, stop: first}
      run_time: 35ms
    - suite: &harder
        name: sprint-long
        problems:
          - {<<: *table, name: long-table}
          - {<<: *bars, name: long-vertical-bars}
          - {<<: *bookshelf, name: long-bookshelf}
          - {<<: *around, name: long-around-table}
        planners: *ours
        runs: 30
        budget: &long {steps: 2000000, stop: first}
      run_time: 180ms
    # Checks enough for a second of either variant.
    - suite: &passage
        {name: sprint-passage, problems: [{use: arm-narrow-passage, name: long-passage}],
         planners: *ours, runs: 30, budget: {steps: 8000000, stop: first}}
      run_time: 300ms
    - suite: &plane
        name: sprint-plane
        problems:
          - {use: arm-plane, name: plane-wall}
          # A passage as wide, between two round obstacles.
          - use: arm-plane
            name: plane-round
            world:
              obstacles:
                - {type: cylinder, center: [5.8, 2.4, 0], radius: 2.5, height: 1}
                - {type: cylinder, center: [4.4, 7.715, 0], radius: 2.596, height: 1}
        planners:
          - sprint
          - *released
          - {use: rrt-connect, range: 0.4}
          # The step of the author's viewer.
          - {use: sprint, name: sprint-fine, step: 0.085}
          - &fine {use: sprint, name: sprint-released-fine, variant: released, step: 0.085}
          - {use: rrt-connect, name: rrt-connect-fine, range: 0.085}
        runs: 30
        budget: *long
      run_time: 5ms
    - suite: &optimisers
        {name: sprint-optimisers, problems: *all, planners: [chomp, stomp], runs: 30,
         budget: *short}
      run_time: 100ms
    - suite: &ablations
        name: sprint-ablations
        problems: &seven [arm-single-box, arm-table, arm-vertical-bars, arm-narrow-passage,
                          arm-over-boxes, arm-bookshelf, arm-around-table]
        planners:
          - {use: sprint, name: sprint-rp, perturbation: 0.25}
          - {use: sprint, name: sprint-pr1, random_region: true}
          - {use: sprint, name: sprint-pr2, random_culling: true}
          - {use: sprint, name: sprint-pr3, random_direction: true}
          - *fine
        runs: 15
        budget: *short
      run_time: 25ms
    - suite: &ompl
        name: sprint-ompl
        problems: *all
        planners: [ompl-rrt-connect, ompl-biest, ompl-bitrrt, ompl-geometric-kpiece,
                   ompl-geometric-rrt]
        runs: 10
        budget: *short
      run_time: 30ms
      optional: true
    - suite: &rrt-star
        {name: sprint-rrt-star, problems: *all, planners: [ompl-rrt-star], runs: 30, budget: *short}
      run_time: 60ms
      optional: true
    - suite: &fmt {name: sprint-fmt, problems: *seven, planners: [ompl-fmt], runs: 6, budget: *short}
      run_time: 300ms
      optional: true
    - suite: &plane-rrt
        {<<: *plane, name: sprint-plane-rrt, runs: 6,
         planners: [{use: ompl-geometric-rrt, name: rrt-fine, range: 0.085}]}
      run_time: 10ms
      optional: true
    - suite: &motion-bench-maker
        name: sprint-motion-bench-maker
        problems:
          - each: $MOTION_BENCH_MAKER/*/problems/*/scene*.yaml
            name: mbm-$1-$2-$3
            skip_unusable: true
            robot: arm
            arm:
              file: $MOTION_BENCH_MAKER/$1/$1_spherized.urdf
              srdf: $MOTION_BENCH_MAKER/$1/$1.srdf
            moveit:
              scene: $0
              request: $MOTION_BENCH_MAKER/$1/problems/$2/request$3.yaml
            cost: distance
        planners: *ours
        runs: 1
        budget: *long
      only: ['mbm-*0', 'mbm-*5']
      run_time: 120ms
      optional: true
  paper:
    - {suite: *main, runs: 100, time: 1m}
    - {suite: *harder, runs: 100, time: 1m}
    - {suite: *passage, runs: 100, time: 1m}
    - {suite: *plane, runs: 100, time: 1m}
    - {suite: *optimisers, runs: 100, time: 1m}
    - {suite: *ablations, runs: 100, time: 1m}
    - {suite: *ompl, runs: 100, time: 1m, optional: true}
    - {suite: *rrt-star, runs: 100, time: 1m, optional: true}
    - {suite: *fmt, runs: 100, time: 1m, optional: true}
    - {suite: *plane-rrt, runs: 100, time: 1m, optional: true}
    - {suite: *motion-bench-maker, time: 1m, optional: true}

quantities:
  milliseconds: SELECT id, 1000 * cpu_seconds FROM latest_runs
  # Each run over a planner's median on the same task, so that tasks can be pooled.
  time_over_sprint: >-
    SELECT id, cpu_seconds / base FROM latest_runs JOIN (SELECT problem, median(cpu_seconds) AS base
    FROM latest_runs WHERE planner = 'sprint' GROUP BY 1) USING (problem)
  time_over_released: >-
    SELECT id, cpu_seconds / base FROM latest_runs JOIN (SELECT problem, median(cpu_seconds) AS base
    FROM latest_runs WHERE planner = 'sprint-released' GROUP BY 1) USING (problem)
  checks_over_sprint: >-
    SELECT id, 1.0 * steps / base FROM latest_runs JOIN (SELECT problem, median(steps) AS base
    FROM latest_runs WHERE planner = 'sprint' GROUP BY 1) USING (problem)
  checks_over_released: >-
    SELECT id, 1.0 * steps / base FROM latest_runs JOIN (SELECT problem, median(steps) AS base
    FROM latest_runs WHERE planner = 'sprint-released' GROUP BY 1) USING (problem)
  length_over_rrt_connect: >-
    SELECT id, cost / base FROM latest_runs JOIN (SELECT problem, median(cost) AS base
    FROM latest_runs WHERE planner = 'rrt-connect' GROUP BY 1) USING (problem)
  length: SELECT id, cost FROM latest_runs
  useful: SELECT run_id, value FROM measurements WHERE name = 'useful_ratio'
  solved_in_a_second: SELECT id, cost IS NOT NULL AND cpu_seconds <= 1 FROM latest_runs
  solved_in_100k: SELECT id, cost IS NOT NULL AND steps <= 100000 FROM latest_runs
  solved_by_50_milestones: >-
    SELECT id, cost IS NOT NULL AND value <= 50 FROM latest_runs
    JOIN measurements ON run_id = id AND name = 'milestones'
  solved_from_the_line: >-
    SELECT id, cost IS NOT NULL AND value = 1 FROM latest_runs
    JOIN measurements ON run_id = id AND name = 'attempts'

claims:
  - claim: Others take ten times SPRINT's time or more
    problem: 'arm-*'
    quantity: time_over_sprint
    above: 1
    paper: 10
    note: RRT, RRT*, FMT* and the optimisers do; planners with two trees do not.
    cases:
      - {label: RRT, planner: ompl-geometric-rrt}
      - {label: RRT*, planner: ompl-rrt-star}
      - {label: FMT*, planner: ompl-fmt}
      - {label: KPIECE, planner: ompl-geometric-kpiece}
      - {label: BiEST, planner: ompl-biest}
      - {label: BiTRRT, planner: ompl-bitrrt}
      - {label: CHOMP, planner: chomp}
      - {label: STOMP, planner: stomp}
      - {label: OMPL's RRT-Connect, planner: ompl-rrt-connect}
      - {label: our RRT-Connect, planner: rrt-connect}
  - claim: Our RRT-Connect takes ten times the released variant's
    planner: rrt-connect
    quantity: time_over_released
    above: 1
    paper: 10
    cases: &sets
      - {label: seven tasks, problem: 'arm-*'}
      - label: harder tasks
        problem: [long-table, long-vertical-bars, long-bookshelf, long-around-table]
      - {label: MotionBenchMaker, problem: 'mbm-*'}
  - claim: It makes more checks than the released variant
    planner: rrt-connect
    quantity: checks_over_released
    above: 1
    note: This is the ratio of times too, once checks are dear enough.
    cases: *sets
  - claim: In a plane, RRT-Connect makes more checks than SPRINT
    planner: rrt-connect-fine
    quantity: steps
    above: 1
    note: The step decides. One of 0.4 is longer than the passage is wide; 0.085 is the author's.
    cases:
      - {label: round obstacles, problem: plane-round, over: sprint-fine}
      - {label: "round obstacles, released", problem: plane-round, over: sprint-released-fine}
      - {label: flat wall, problem: plane-wall, over: sprint-fine}
      - {label: "flat wall, released", problem: plane-wall, over: sprint-released-fine}
      - {label: "both, released, steps of 0.4", problem: 'plane-*', planner: rrt-connect,
         over: sprint-released}
  - claim: Paths are shorter than RRT-Connect's, or within a quarter
    problem: 'arm-*'
    quantity: length_over_rrt_connect
    below: 1.25
    cases: &variants [{label: as printed, planner: sprint}, {label: released, planner: sprint-released}]
  - claim: More of its checks are useful than RRT-Connect's
    problem: 'arm-*'
    quantity: useful
    over: rrt-connect
    above: 1
    cases: *variants
  - claim: It leaves the narrow passage in 1 s
    problem: long-passage
    quantity: solved_in_a_second
    statistic: share
    above: 0.8
    cases: *variants
  - claim: 50 milestones always suffice
    problem: 'arm-*'
    planner: sprint
    quantity: solved_by_50_milestones
    statistic: share
    paper: 1
  - claim: Constants 25% off change the time by less than twofold
    problem: 'arm-*'
    planner: sprint-rp
    quantity: time_over_sprint
    above: 0.5
    below: 2
  - claim: It is slower without a heuristic
    problem: 'arm-*'
    quantity: time_over_sprint
    above: 1
    cases: [{label: the first, planner: sprint-pr1}, {label: the second, planner: sprint-pr2}]
  - claim: Without the third it finds no plan
    problem: 'arm-*'
    planner: sprint-pr3
    quantity: success
    paper: 0

tables:
  - title: "Fig 4a: median CPU time (ms)"
    quantity: milliseconds
    columns: &tasks
      - {label: single box, problem: arm-single-box}
      - {label: table, problem: arm-table}
      - {label: bars, problem: arm-vertical-bars}
      - {label: passage, problem: arm-narrow-passage}
      - {label: over boxes, problem: arm-over-boxes}
      - {label: bookshelf, problem: arm-bookshelf}
      - {label: around table, problem: arm-around-table}
    rows: &planners
      - &printed-row {label: SPRINT, planner: sprint}
      - &released-row {label: "SPRINT, released", planner: sprint-released}
      - {label: RRT-Connect, planner: rrt-connect}
      - {label: CHOMP, planner: chomp}
      - {label: STOMP, planner: stomp}
      - {label: OMPL RRT-Connect, planner: ompl-rrt-connect}
      - {label: OMPL BiEST, planner: ompl-biest}
      - {label: OMPL BiTRRT, planner: ompl-bitrrt}
      - {label: OMPL KPIECE, planner: ompl-geometric-kpiece}
      - {label: OMPL RRT, planner: ompl-geometric-rrt}
      - {label: OMPL RRT*, planner: ompl-rrt-star}
      - {label: OMPL FMT*, planner: ompl-fmt}
  - {title: Median collision checks, quantity: steps, columns: *tasks, rows: *planners}
  - {title: "Fig 4b: median length of the solved runs' paths (rad)", quantity: length,
     columns: *tasks, rows: *planners}
  - title: Solved in 100,000 checks
    quantity: solved_in_100k
    statistic: share
    columns: [{label: seven tasks, problem: 'arm-*'}, {label: harder tasks, problem: 'hard-*'}]
    rows: *planners
  - title: The optimisers' runs solved from the straight line, with no restart
    quantity: solved_from_the_line
    statistic: share
    columns: *tasks
    rows: [{label: CHOMP, planner: chomp}, {label: STOMP, planner: stomp}]
  - title: The harder tasks and MotionBenchMaker
    sql: >-
      SELECT iif(problem LIKE 'mbm-%', 'MotionBenchMaker', problem) AS task, planner,
             count(cost) || ' of ' || count(*) AS solved, round(1000 * median(cpu_seconds), 2) AS ms,
             round(median(steps)) AS checks, round(median(cost), 1) AS length
      FROM latest_runs WHERE (problem LIKE 'long-%' OR problem LIKE 'mbm-%')
        AND planner IN ('sprint', 'sprint-released', 'rrt-connect') GROUP BY 1, 2
  - title: The time to add to each check for SPRINT to overtake our RRT-Connect, by medians
    sql: >-
      WITH medians AS (
        SELECT iif(problem LIKE 'mbm-%', 'MotionBenchMaker', problem) AS task, planner,
               1e6 * median(cpu_seconds) AS time, median(steps) AS checks
        FROM latest_runs WHERE problem NOT LIKE 'hard-%' AND problem NOT LIKE 'plane%'
          AND problem != 'arm-narrow-passage'
        GROUP BY 1, 2),
      crossings AS (
        SELECT task, a.planner, CASE
          WHEN a.checks < b.checks AND a.time <= b.time THEN 'ahead already'
          WHEN a.checks < b.checks THEN printf('%.2f µs', (a.time - b.time) / (b.checks - a.checks))
          WHEN a.time < b.time THEN 'ahead only while checks are cheap'
          ELSE 'never' END || printf(' (%.2f)', 1.0 * a.checks / b.checks) AS crossing
        FROM medians AS a JOIN medians AS b USING (task) WHERE b.planner = 'rrt-connect')
      SELECT task, max(iif(planner = 'sprint', crossing, NULL)) AS "as printed (ratio of checks)",
             max(iif(planner = 'sprint-released', crossing, NULL)) AS released
      FROM crossings GROUP BY 1
  - title: "Fig 5: the ablations' median CPU time (ms)"
    quantity: milliseconds
    columns: *tasks
    rows:
      - *printed-row
      - {label: Constants ±25%, planner: sprint-rp}
      - {label: No heuristic 1, planner: sprint-pr1}
      - {label: No heuristic 2, planner: sprint-pr2}
      - {label: No heuristic 3, planner: sprint-pr3}
      - *released-row
      - {label: "Released, step 0.085", planner: sprint-released-fine}

figures:
  - {name: fig1a, kind: checks, problem: plane-round, planner: '*-fine', size: 11in,
     caption: "Fig 1a. Every line that each planner tests in its first run, all in steps of 0.085."}
  - {name: fig1a-wall, kind: checks, problem: plane-wall, planner: '*-fine', size: 11in,
     caption: The same with a flat wall.}
  - {name: fig1b, kind: plan, problem: long-passage, planner: sprint-released, view: 3d,
     caption: "Fig 1b. The Sawyer leaves the box."}
  - {name: fig1c, kind: plan, problem: arm-around-table, planner: sprint-released, view: 3d,
     caption: "Fig 1c. Both arms go round the table."}
  - &comparison {name: fig4a, kind: box, quantity: cpu_seconds, x-scale: log, columns: 4,
                 problem: ['arm-*', 'hard-*'],
                 planner: [sprint, sprint-released, rrt-connect, chomp, stomp, 'ompl-*'],
                 caption: "Fig 4a. CPU time, until a plan or the end of the budget."}
  - {<<: *comparison, name: fig4b, quantity: path_length, caption: Fig 4b. Path length.}
  - {<<: *comparison, name: fig4c, quantity: useful_ratio, x-scale: linear,
     planner: [sprint, sprint-released, rrt-connect, 'ompl-*'],
     caption: "Fig 4c. The share of checks that are free and within 0.8 rad of the path."}
  - &ablation {<<: *comparison, name: fig5a, problem: 'arm-*', planner: 'sprint*',
               caption: "Fig 5a. CPU time with constants perturbed, or without a heuristic."}
  - {<<: *ablation, name: fig5b, quantity: path_length, caption: Fig 5b. Their path lengths.}
legend:
  sprint: SPRINT
  sprint-released: SPRINT, released
  rrt-connect: RRT-Connect
  chomp: CHOMP
  stomp: STOMP
  ompl-rrt-connect: OMPL RRT-Connect
  ompl-biest: OMPL BiEST
  ompl-bitrrt: OMPL BiTRRT
  ompl-geometric-kpiece: OMPL KPIECE
  ompl-geometric-rrt: OMPL RRT
  ompl-rrt-star: OMPL RRT*
  ompl-fmt: OMPL FMT*
  sprint-rp: Constants ±25%
  sprint-pr1: No heuristic 1
  sprint-pr2: No heuristic 2
  sprint-pr3: No heuristic 3
  sprint-fine: SPRINT, 0.085
  sprint-released-fine: Released, 0.085
  rrt-connect-fine: RRT-Connect, 0.085
  rrt-fine: RRT, 0.085
titles:
  plane-round: Round obstacles
  plane-wall: A flat wall
  arm-single-box: Single box (UR5)
  arm-table: Table (UR5)
  arm-vertical-bars: Vertical bars (Sawyer)
  arm-narrow-passage: Narrow passage box (Sawyer)
  arm-over-boxes: Over boxes (Hubo)
  arm-bookshelf: Bookshelf (Hubo)
  arm-around-table: Arms around table (Hubo)
  long-passage: Narrow passage box (Sawyer)
  hard-table: Table, harder
  hard-vertical-bars: Vertical bars, harder
  hard-bookshelf: Bookshelf, harder
  hard-around-table: Arms around table, harder
