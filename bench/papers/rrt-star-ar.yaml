# Choudhury, Scherer and Singh: alternate routes to a landing, for a helicopter whose engine fails.
name: rrt-star-ar
title: RRT*-AR
about: >-
  Choudhury, Scherer and Singh make RRT* find several different routes, speed it up, and reuse its
  tree. The default scale has one run from each failure point, and counts budgets in vertices, so
  all but its times are the same on any machine. The paper gives no equations or weights, so costs
  are relative. For the rows on real terrain, set FRONT_RANGE to a folder that holds
  front_range_srtmgl3.asc, which docs/papers/rrt-star-ar.md describes.

scales:
  default:
    - suite: &routes
        name: rrt-star-ar-routes
        runs: 1
        budget: &ample {iterations: 20000}
        problems:
          - &two-zones
            use: helicopter-mountains
            name: two-zones
            instances: 113
            goals:
              - {state: {x: 4620, y: 9540, z: -466}, radius: 50}
              - {state: {x: 7500, y: 3240, z: -574}, radius: 50, terminal_cost: 30}
            planners:
              - &plain {use: rrt-star, name: rrt-star-routes, routes: 6, max_vertices: 1000}
              - &ar {use: rrt-star-ar, max_vertices: 1000}
              - {<<: *ar, name: no-equivalence, equivalence: false}
              - {<<: *ar, name: no-latching, latching: false}
              - {<<: *plain, name: rrt-star-300, max_vertices: 300}
              - {<<: *ar, name: rrt-star-ar-300, max_vertices: 300}
          - {use: helicopter-mountains, name: three-zones, instances: 113, planners: [*plain, *ar]}
      run_time: 90ms
    # Each acceleration alone, with one route.
    - suite: &speed
        name: rrt-star-ar-speed
        runs: 1
        budget: *ample
        problems:
          - <<: *two-zones
            name: speed
            instances: 79
            planners: &accelerations
              - &star {use: rrt-star, max_vertices: 1000}
              - &bounds {<<: *ar, name: both-bounds, routes: 1, equivalence: false,
                         lookup: symmetric}
              - &optimistic {<<: *bounds, name: optimistic, pessimistic: false}
              - &pessimistic {<<: *bounds, name: pessimistic, optimistic: false}
              - &directed {<<: *optimistic, name: equal-volume, optimistic: false,
                           lookup: equal-volume}
              - {<<: *directed, name: covering, lookup: covering}
          - {<<: *two-zones, name: traced, instances: 79, parameters: {full_trace: true},
             planners: [*star, *bounds, *optimistic, *pessimistic]}
          - {<<: *two-zones, name: first, instances: 79, budget: {stop: first},
             planners: [*star, *bounds, *directed]}
      run_time: 90ms
    - suite: &descent
        name: rrt-star-ar-descent
        runs: 1
        budget: *ample
        problems:
          - <<: *two-zones
            name: descent
            instances: 90
            episode: {period: 10s, cycle_iterations: 150}
            planners:
              - {use: rrt-star-ar, name: reused}
              - &afresh {use: rrt-star-ar, name: afresh, reuse: false}
          # An iteration in a small tree is quicker, so twice as many take the reused tree's time.
          - <<: *two-zones
            name: descent-longer
            instances: 90
            episode: {period: 10s, cycle_iterations: 300}
            planners: [*afresh, {use: tseasl+rrt-star-ar, name: keeping, reuse: false, alpha: 1}]
      run_time: 90ms
    # The zones are over the flattest ground in each half of the map. The mean height is the paper's.
    - suite: &real
        name: rrt-star-ar-real
        runs: 1
        budget: *ample
        planners: [*plain, *ar]
        problems:
          - name: front-range
            robot: helicopter
            world: {min: [0, 0, 1900], max: [16900, 13200, 5200],
                    terrain: $FRONT_RANGE/front_range_srtmgl3.asc}
            goals:
              - {state: {x: 2270, y: 2960, z: 2851}, radius: 50}
              - {state: {x: 10370, y: 3790, z: 2685}, radius: 50, terminal_cost: 30}
            cost: risk
            instances: 113
            generate:
              start: {x: {between: [1000, 12000]}, y: {between: [1000, 8000]},
                      z: {between: [4100, 5100]}, yaw: {between: [-pi, pi]}}
              clearance: 20
      run_time: 90ms
      optional: true
  # 791, 3,318 and 450 runs.
  paper:
    - {suite: *routes, runs: 7, run_time: 90ms}
    - {suite: *speed, runs: 42, run_time: 90ms}
    - {suite: *descent, runs: 5, run_time: 90ms}
    - {suite: *real, runs: 7, run_time: 90ms, optional: true}
    - suite:
        name: rrt-star-ar-timed
        runs: 7
        budget: {time: 5s}
        problems:
          - {<<: *two-zones, name: five-seconds,
             planners: [{<<: *plain, max_vertices: 0}, rrt-star-ar]}
elsewhere: [five-seconds]

# All planners have the same seed, and a ratio to RRT* is taken point by point.
quantities:
  has_six: SELECT id, id IN (SELECT run_id FROM plans WHERE rank = 6) FROM latest_runs
  plans: SELECT id, (SELECT count(*) FROM plans WHERE run_id = id) FROM latest_runs
  cost_ratio: >-
    SELECT r.id, r.cost / base.cost FROM latest_runs AS r JOIN latest_runs AS base USING (problem, trial)
    WHERE base.planner IN ('rrt-star', 'rrt-star-routes')
  cpu_ratio: >-
    SELECT r.id, r.cpu_seconds / base.cpu_seconds
    FROM latest_runs AS r JOIN latest_runs AS base USING (problem, trial)
    WHERE base.planner = 'rrt-star' AND base.cost IS NOT NULL
  steps_ratio: >-
    SELECT r.id, 1.0 * r.steps / base.steps
    FROM latest_runs AS r JOIN latest_runs AS base USING (problem, trial)
    WHERE base.planner = 'rrt-star' AND base.cost IS NOT NULL
  # A moment on the clock is scaled by the share of a core that its run had.
  near_best_ratio: >-
    WITH least AS MATERIALIZED (
        SELECT instance, min(cost) AS cost FROM latest_runs
        WHERE family IN ('two-zones', 'speed', 'traced') GROUP BY 1),
    times AS MATERIALIZED (
        SELECT id, problem, trial, planner, coalesce(cpu_seconds / seconds * (
            SELECT min(seconds) FROM improvements WHERE run_id = id AND cost <= 1.1 * least.cost),
            9e999) AS seconds
        FROM latest_runs JOIN least USING (instance) WHERE family IN ('speed', 'traced'))
    SELECT r.id, r.seconds / base.seconds FROM times AS r JOIN times AS base USING (problem, trial)
    WHERE base.planner = 'rrt-star'
  first_ms: SELECT id, 1000 * cpu_seconds FROM latest_runs WHERE cost IS NOT NULL
  cost_flown: >-
    WITH least AS MATERIALIZED (
        SELECT instance, min(cost) AS cost FROM latest_runs
        WHERE family IN ('two-zones', 'speed', 'traced') GROUP BY 1)
    SELECT id, coalesce(r.cost, 9e999) / least.cost FROM latest_runs AS r JOIN least USING (instance)
  later_plans: SELECT run_id, avg(new_cost IS NOT NULL) FROM cycles WHERE cycle > 1 GROUP BY 1
  cycle_ms: >-
    SELECT id, 1000 * cpu_seconds / count(*) FROM latest_runs JOIN cycles ON run_id = id GROUP BY 1

claims:
  - claim: RRT*-AR finds this many times RRT*'s routes
    planner: rrt-star-ar
    over: rrt-star-routes
    quantity: plans
    statistic: mean
    above: 1
    paper: 1.85
    note: >-
      The gain in routes follows the number of zones: with more, RRT* finds more routes by itself.
      The paper's 1.85 is the ratio of its Table 1's sums; its text says 2.82.
    cases:
      - &two {label: two zones, problem: two-zones}
      - {label: "two zones, 300 vertices", problem: two-zones, planner: rrt-star-ar-300,
         over: rrt-star-300}
      - &three {label: three zones, problem: three-zones}
      - &front {label: real terrain, problem: front-range}
  - claim: It has all six routes more often, by
    planner: rrt-star-ar
    minus: rrt-star-routes
    quantity: has_six
    statistic: share
    above: 0
    paper: 0.426
    cases: [*two, *three, *front]
  - claim: Its best route costs at most this many times RRT*'s
    planner: rrt-star-ar
    quantity: cost_ratio
    statistic: mean
    below: 1.18
    cases: [*two, *three, *front]
  - claim: Approximate costs come within 1.1 of the best in this share of RRT*'s time
    planner: both-bounds
    quantity: near_best_ratio
    below: 1
    paper: 0.6
    note: >-
      What the bounds save follows the price of an exact cost. Ours skips the steps that are far
      from the ground, and a full trace, like the paper's, does not. The pessimistic bound refuses
      good rewirings, which gives back most of the time that it saves.
    cases: [{label: our RRT*, problem: speed}, {label: a full trace, problem: traced}]
  - claim: The directed look-up does
    problem: speed
    quantity: near_best_ratio
    below: 1
    paper: 0.66
    cases: [{label: equal volume, planner: equal-volume}, {label: covering, planner: covering}]
  - claim: The first path takes this share of RRT*'s time
    problem: first
    quantity: cpu_ratio
    below: 1
    cases:
      - {label: approximate costs, planner: both-bounds, paper: 0.54}
      - {label: directed look-up, planner: equal-volume, paper: 0.74}
  - claim: A flight with a reused tree costs this many times one planned afresh
    problem: descent
    planner: reused
    quantity: cost_flown
    below: 1
    note: >-
      Reuse wins only against a planner that flies each new plan, however poor. Our helicopter
      follows its plans exactly, so the last plan is always still there to keep.
    cases:
      - {label: equal iterations, over: afresh}
      - {label: equal time, over: {problem: descent-longer, planner: afresh}}
      - {label: "equal time, keeping the cheaper plan", over: {problem: descent-longer, planner: keeping}}

tables:
  - title: "Table 1: how often each alternate exists, and its mean cost over RRT*'s best"
    sql: >-
      WITH routes AS MATERIALIZED (
          SELECT r.family, r.planner, p.rank,
                 printf('%.0f%%, %.2f', 100.0 * count(*) / (
                     SELECT count(cost) FROM latest_runs WHERE family = r.family AND planner = r.planner),
                     avg(json_extract(p.json, '$.cost') / base.cost)) AS cell
          FROM latest_runs AS r JOIN latest_runs AS base USING (problem, trial)
          JOIN plans AS p ON p.run_id = r.id
          WHERE base.planner = 'rrt-star-routes' GROUP BY 1, 2, 3)
      SELECT 'the paper' AS problem, 'rrt-star' AS planner, '100%, 1.00' AS best,
             '87%, 1.89' AS "1", '57%, 2.98' AS "2", '15%, 3.05' AS "3", '4%, 3.65' AS "4",
             '1%, 3.87' AS "5"
      UNION ALL SELECT 'the paper', 'rrt-star-ar', '100%, 1.18', '100%, 1.51', '96%, 2.07',
                       '86%, 2.92', '66%, 3.77', '44%, 4.51'
      UNION ALL SELECT * FROM (
          SELECT family, planner, max(iif(rank = 1, cell, NULL)), max(iif(rank = 2, cell, NULL)),
                 max(iif(rank = 3, cell, NULL)), max(iif(rank = 4, cell, NULL)),
                 max(iif(rank = 5, cell, NULL)), max(iif(rank = 6, cell, NULL))
          FROM routes GROUP BY 1, 2 ORDER BY 1 DESC, 2 DESC)
  # The paper's 0.6 s and 1.0 s are these shares of its RRT*'s 4.4 s.
  - title: "Table 2: median costs over the least, at 0.14 and 0.23 of RRT*'s time to 1.1"
    sql: >-
      WITH least AS MATERIALIZED (
          SELECT instance, min(cost) AS cost FROM latest_runs
          WHERE family IN ('two-zones', 'speed', 'traced') GROUP BY 1),
      speed AS MATERIALIZED (
          SELECT id, planner, least.cost AS least, 1000 * cpu_seconds / seconds AS pace, (
              SELECT min(seconds) FROM improvements WHERE run_id = id AND cost <= 1.1 * least.cost)
              AS seconds
          FROM latest_runs JOIN least USING (instance) WHERE family = 'speed'),
      base AS MATERIALIZED (SELECT median(pace * seconds) AS ms FROM speed WHERE planner = 'rrt-star')
      SELECT planner,
             round(median((SELECT min(cost) FROM improvements
                           WHERE run_id = id AND seconds * pace <= 0.14 * ms) / least), 2) AS "at 0.14",
             round(median((SELECT min(cost) FROM improvements
                           WHERE run_id = id AND seconds * pace <= 0.23 * ms) / least), 2) AS "at 0.23",
             round(median(pace * seconds), 1) AS "CPU ms to 1.1"
      FROM speed JOIN base GROUP BY 1
      UNION ALL VALUES ('the paper''s RRT*', 1.97, 1.6, 4400), ('its approximation', 1.65, 1.37, 2620),
                       ('its look-up', 1.63, 1.38, 2890)
  - title: "Section 5.3: each acceleration alone, to 1,000 vertices"
    problem: speed
    columns:
      - {label: CPU time over RRT*'s, quantity: cpu_ratio}
      - {label: steps over RRT*'s, quantity: steps_ratio}
      - {label: mean cost over RRT*'s, quantity: cost_ratio, statistic: mean}
      - {label: time to 1.1 over RRT*'s, quantity: near_best_ratio}
    rows:
      - {label: optimistic bound, planner: optimistic}
      - {label: pessimistic bound, planner: pessimistic}
      - {label: both bounds, planner: both-bounds, paper: [null, null, null, 0.6]}
      - {label: equal-volume look-up, planner: equal-volume, paper: [null, null, null, 0.66]}
      - {label: covering look-up, planner: covering}
      - {label: "full trace: optimistic", problem: traced, planner: optimistic}
      - {label: "full trace: pessimistic", problem: traced, planner: pessimistic}
      - {label: "full trace: both", problem: traced, planner: both-bounds}
  - title: "Section 5.3: the first path"
    problem: first
    columns:
      - {label: CPU ms, quantity: first_ms}
      - {label: vertices, quantity: nodes}
    rows:
      - {label: RRT*, planner: rrt-star, paper: [540, null]}
      - {label: both bounds, planner: both-bounds, paper: [290, null]}
      - {label: equal-volume look-up, planner: equal-volume, paper: [400, null]}
  - title: "Section 5.4: replanning every 10 s"
    columns:
      - {label: lands, quantity: success}
      - {label: cost flown over the least, quantity: cost_flown}
      - {label: share of later cycles with a plan, quantity: later_plans, statistic: mean}
      - {label: CPU ms a cycle, quantity: cycle_ms}
    rows:
      - {label: "tree reused, 150 iterations", problem: descent, planner: reused}
      - {label: "afresh, 150", problem: descent, planner: afresh}
      - {label: "afresh, 300", problem: descent-longer, planner: afresh}
      - {label: "afresh, 300, keeping the cheaper plan", problem: descent-longer, planner: keeping}

figures:
  - {name: fig1, kind: routes, problem: two-zones#1, planner: rrt-star-ar,
     caption: "Fig 1. Routes to a landing, from the first failure point."}
  - {name: fig9, kind: routes, problem: two-zones#1, planner: [rrt-star-routes, rrt-star-ar],
     caption: "Fig 9. The routes of both planners."}
  - {name: fig10, kind: cost, problem: "speed#*", by: family, mean: true, x-range: [0.001, 0.2],
     y-range: [1, 1.9], caption: "Fig 10. The mean cost against the clock, which needs an idle machine."}
  - {name: fig11, kind: spread, problem: "speed#*", by: family, x-range: [0.001, 0.2],
     y-range: [0, 0.8], caption: "Fig 11. Its standard deviation."}
  - {name: fig12, kind: profile, problem: "descent#*",
     caption: "Fig 12. The cost flown, over the better of the two flights. Ours is cumulative."}
legend:
  rrt-star-routes: RRT*
  rrt-star-ar: RRT*-AR
  rrt-star: RRT*, one route
  optimistic: Optimistic bound
  pessimistic: Pessimistic bound
  both-bounds: Both bounds
  equal-volume: Equal-volume look-up
  covering: Covering look-up
  reused: Tree reused
  afresh: Planned afresh
