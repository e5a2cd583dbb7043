# Menon, Damm, Lancaster, Sanchez, Gregory and Howard: steadier plans for a robot in a forest.
name: tseasl
title: TSEASL
about: >-
  Menon, Damm, Lancaster, Sanchez, Gregory and Howard keep or repair the last plan unless KEASL's
  new one is much cheaper. Their forest was real, and ours are generated. Our KEASL is our own,
  since the paper only cites it. All but the times are the same on any machine.

scales:
  default: &parts
    - {suite: tseasl, only: [recorded, driven, known], run_time: 220ms}
    - suite:
        name: tseasl-more
        runs: 1
        budget: {iterations: 1e9}   # an episode ends by itself
        problems:
          # The same maps and poses, for a KEASL that stops before it has converged.
          - use: ugv-unseen-forest
            name: recorded
            instances: 24
            episode: {recorded: true}
            planners:
              - {use: keasl, name: keasl-1.1, final_epsilon: 1.1}
              - {use: tseasl, name: tseasl-1.1, final_epsilon: 1.1}
              - &first {use: keasl, name: keasl-2, final_epsilon: 2}
              - {use: tseasl, name: tseasl-2, final_epsilon: 2}
          - use: ugv-unseen-forest
            name: straying
            instances: 30
            episode: {following_error: 0.4}
            planners:
              - keasl
              - {use: tseasl, alpha: {sweep: [0.95]}}
              - {use: tseasl, name: stray-limit, stray_distance: 0.4}
          # Fig 2: a known map whose obstacles and slow ground are both Perlin noise.
          - &perlin
            name: perlin
            robot: ugv
            world: {min: [0, 0], max: [100, 100]}
            goal: {radius: 2}
            instances: 12
            generate:
              terrain: {cell_size: 0.5, perlin: {amplitude: 4, wavelength: 20, octaves: 2}}
              forest: {cover: 0.2, wavelength: 15, lone_trees: 0}
              start: {x: 5, y: {between: [10, 90]}}
              goal: {x: 95, y: {between: [10, 90]}}
              clearance: 0.6
            planners:
              - keasl
              - {use: keasl, name: polished, polish: true}
              - *first
              - {<<: *first, name: first-polished, polish: true}
              - &coarse {use: keasl, name: coarse, spacing: 15}
              - {<<: *coarse, name: coarse-polished, polish: true}
          - <<: *perlin
            name: perlin-driven
            instances: 1
            episode: {sensor_range: 150, occlusion: false, noise: 0}
            planners: [{use: tseasl, name: tseasl-2, final_epsilon: 2}]
      run_time: 160ms
    - {suite: tseasl, only: rover, run_time: 200ms, optional: true}
  # The default already has more than the paper's 1,747 cycles.
  paper: *parts

# The cycles of an episode are not independent, so claims take one value a forest.
quantities:
  changes: SELECT run_id, sum(mhd > 0.2) FROM cycles GROUP BY 1
  mean_change: SELECT run_id, avg(mhd) FROM cycles WHERE mhd > 0.2 GROUP BY 1
  unchanged: SELECT run_id, avg(mhd = 0) FROM cycles GROUP BY 1
  arrival_ratio: >-
    SELECT r.id, r.cost / base.cost FROM latest_runs AS r JOIN latest_runs AS base USING (problem, trial)
    WHERE base.planner = 'keasl'
  polish_time: >-
    SELECT r.id, r.cpu_seconds / base.cpu_seconds - 1
    FROM latest_runs AS r JOIN latest_runs AS base USING (problem, trial)
    WHERE (r.planner, base.planner) IN
        (VALUES ('polished', 'keasl'), ('first-polished', 'keasl-2'), ('coarse-polished', 'coarse'))

claims:
  - claim: TSEASL makes this many times KEASL's changes of over 0.2 m
    problem: recorded
    quantity: changes
    statistic: mean
    below: 1
    paper: 0.38
    cases: &convergence
      - {label: ε = 1, planner: &standard "tseasl[alpha=0.95]", over: keasl}
      - {label: ε = 1.1, planner: tseasl-1.1, over: keasl-1.1}
      - {label: ε = 2, planner: tseasl-2, over: keasl-2}
  - claim: Those changes are this many times as large
    problem: recorded
    quantity: mean_change
    statistic: mean
    below: 1
    paper: 0.73
    note: >-
      The size of the changes follows ε, the bound at which KEASL stops, which the paper does not
      give. A converged KEASL makes small changes, which the selector removes. It leaves the large
      ones that come when a way turns out to be closed.
    cases: *convergence
  - claim: Its mean change over all cycles is this many times KEASL's
    problem: recorded
    quantity: mean_mhd
    statistic: mean
    below: 1
    cases: *convergence
  - claim: This share of its plans do not change at all
    problem: recorded
    planner: *standard
    quantity: unchanged
    statistic: mean
    above: 0.5
    paper: 0.57
  - claim: α = 0.999 makes this many times the changes of α = 0.95
    problem: recorded
    planner: "tseasl[alpha=0.999]"
    over: *standard
    quantity: changes
    statistic: mean
    above: 1
    paper: 1.14
  - claim: Lateral samples save this share of a new plan's cost
    problem: perlin
    quantity: polish_saving
    above: 0
    paper: 0.19
    note: >-
      The paper's 19% and 26% are of one example. Both follow how far the search had got: it saves
      more after a quick search, and then takes longer than that did.
    cases:
      - &converged {label: "Perlin map, ε = 1", planner: polished}
      - &hasty {label: "Perlin map, ε = 2", planner: first-polished}
      - &sparse {label: "Perlin map, sites 3 m apart", planner: coarse-polished}
      - {label: "forest, ε = 2", problem: known, planner: first-polished}
  - claim: They take this share of the search's time
    problem: perlin
    quantity: polish_time
    below: 1
    paper: 0.26
    cases: [*converged, *hasty, *sparse]
  - claim: Stability costs little, taken as under 5% of the time to arrive
    problem: driven
    planner: *standard
    quantity: arrival_ratio
    statistic: mean
    below: 1.05
  - claim: A robot that follows badly arrives more often, by
    problem: straying
    minus: keasl
    quantity: success
    above: 0
    cases: [{label: TSEASL, planner: *standard}, {label: with a stray limit, planner: stray-limit}]

tables:
  - title: "Table 1: distances between successive plans, all cycles pooled"
    problem: recorded
    statistic: mean
    columns:
      - {label: mean above 0.2 m, quantity: mhd_above}
      - {label: above, quantity: mhd_is_above}
      - {label: zero, quantity: mhd_is_zero}
    rows:
      - {label: "TSEASL, α = 0.95", planner: *standard, paper: [1.001, 0.19, 0.57]}
      - {label: α = 0.96, planner: "tseasl[alpha=0.96]", paper: [1.02, 0.19, 0.57]}
      - {label: α = 0.97, planner: "tseasl[alpha=0.97]", paper: [1.033, 0.19, 0.56]}
      - {label: α = 0.98, planner: "tseasl[alpha=0.98]", paper: [1.079, 0.2, 0.56]}
      - {label: α = 0.99, planner: "tseasl[alpha=0.99]", paper: [1.058, 0.19, 0.56]}
      - {label: α = 0.999, planner: "tseasl[alpha=0.999]", paper: [1.182, 0.22, 0.55]}
      - {label: KEASL, planner: keasl, paper: [1.365, 0.5, 0.03]}
      - {label: "TSEASL, ε = 1.1", planner: tseasl-1.1}
      - {label: "KEASL, ε = 1.1", planner: keasl-1.1}
      - {label: "TSEASL, ε = 2", planner: tseasl-2}
      - {label: "KEASL, ε = 2", planner: keasl-2}
  - title: "Section 4: which choices move the plan"
    sql: >-
      SELECT planner, choice, count(*) AS cycles, round(avg(mhd), 2) AS "mean distance (m)",
             round(100 * sum(mhd) / sum(sum(mhd)) OVER (PARTITION BY planner)) AS "% of the sum"
      FROM latest_runs JOIN cycles ON run_id = id
      WHERE family = 'recorded' AND planner IN ('tseasl[alpha=0.95]', 'tseasl-2') AND mhd IS NOT NULL
      GROUP BY 1, 2 ORDER BY 1 DESC, 2
  - title: "Section 3: repairs of blocked plans"
    rows: [{label: TSEASL, problem: driven, planner: *standard, paper: [0.81, 0.26]}]
    columns:
      - {label: cost over the blocked plan's, quantity: repair_cost}
      - {label: "time over the search's, by the clock", quantity: repair_time}
  - title: "Each planner driving"
    columns:
      - {label: arrives, quantity: success}
      - {label: mean arrival over KEASL's, quantity: arrival_ratio, statistic: mean}
      - {label: mean distance between plans (m), quantity: mean_mhd, statistic: mean}
    rows:
      - {label: KEASL, problem: driven, planner: keasl}
      - {label: TSEASL, problem: driven, planner: *standard}
      - {label: α = 0.999, problem: driven, planner: "tseasl[alpha=0.999]"}
      - {label: α by clutter, problem: driven, planner: adaptive}
      - {label: "following badly: KEASL", problem: straying, planner: keasl}
      - {label: "following badly: TSEASL", problem: straying, planner: *standard}
      - {label: "following badly: stray limit", problem: straying, planner: stray-limit}
      - {label: "rover: KEASL", problem: rover, planner: keasl}
      - {label: "rover: TSEASL", problem: rover, planner: *standard}
      - {label: "rover: iSST", problem: rover, planner: isst}
      - {label: "rover: TSEASL over iSST", problem: rover, planner: tseasl+isst}

figures:
  - {name: fig2, kind: repair, problem: "perlin-driven#1", cycles: 1, size: 7in,
     caption: "Fig 2. Lateral samples along a new plan on a Perlin map, after a search to ε = 2."}
  - {name: fig4, kind: episode, problem: &log "recorded#1", planner: *standard, cycles: [40, 41],
     caption: "Fig 4. The new plan becomes over 5% cheaper than the last, and is taken."}
  - {name: fig5, kind: episode, problem: *log, planner: *standard, cycles: [23, 25],
     caption: "Fig 5. The new plan changes, but is never 5% cheaper, so the last is kept."}
  - {name: fig6, kind: episode, problem: *log, planner: *standard, cycles: [51, 53],
     caption: "Fig 6. The last plan collides and is repaired, until its way is closed."}
  - {name: fig7-all, kind: box, problem: recorded, by: family, quantity: mhd, x-scale: log,
     x-range: [0.001, 30], caption: "Fig 7, left. Distances between successive plans; zeros lie off the axis."}
  - {name: fig7-above, kind: box, problem: recorded, by: family, quantity: mhd_above,
     caption: "Fig 7, right. Those over 0.2 m."}
  - {name: fig8, kind: episode, problem: *log, planner: [keasl, *standard], cycles: [36, 39],
     caption: "Fig 8. On the same maps, KEASL changes sides of a thicket at once, and TSEASL not until Fig 4."}
legend:
  keasl: KEASL
  tseasl[alpha=0.95]: TSEASL
  tseasl[alpha=0.96]: TSEASL, α = 0.96
  tseasl[alpha=0.97]: TSEASL, α = 0.97
  tseasl[alpha=0.98]: TSEASL, α = 0.98
  tseasl[alpha=0.99]: TSEASL, α = 0.99
  tseasl[alpha=0.999]: TSEASL, α = 0.999
  keasl-1.1: KEASL, ε = 1.1
  tseasl-1.1: TSEASL, ε = 1.1
  keasl-2: KEASL, ε = 2
  tseasl-2: TSEASL, ε = 2
