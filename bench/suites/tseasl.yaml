# TSEASL against KEASL in generated forests: on recorded maps and poses, and in closed loop.
name: tseasl
runs: 1
seed: 1
budget: {iterations: 1e9}   # an episode ends by itself

problems:
  # Every planner meets the same maps and poses, as in the paper's log.
  - use: ugv-unseen-forest
    name: recorded
    instances: 24
    episode: {recorded: true}
    planners:
      - keasl
      - {use: tseasl, alpha: {sweep: [0.95, 0.96, 0.97, 0.98, 0.99, 0.999]}}
  # The same forests, with each planner driving.
  - use: ugv-unseen-forest
    name: driven
    instances: 24
    planners:
      - keasl
      - {use: tseasl, alpha: {sweep: [0.95, 0.999]}}
      - {use: tseasl, name: adaptive, clutter: 1}
  # A robot that follows badly.
  - use: ugv-unseen-forest
    name: straying
    instances: 16
    episode: {following_error: 0.4}
    planners:
      - keasl
      - {use: tseasl, alpha: {sweep: [0.95]}}
      - {use: tseasl, name: stray-limit, stray_distance: 0.4}
  # Fig 2: lateral samples along a new plan, on a map that is known.
  - use: ugv-forest
    name: known
    instances: 12
    planners:
      - keasl
      - {use: keasl, name: polished, polish: true}
      - {use: keasl, name: first-polished, final_epsilon: 2, polish: true}
      - {use: keasl, name: not-adapted, adapt: false}
  - use: rover-unseen-forest
    name: rover
    episode: {cycle_iterations: 10000}
    planners:
      - keasl
      - {use: tseasl, alpha: {sweep: [0.95]}}
      - isst
      - tseasl+isst

legend:
  tseasl[alpha=0.95]: TSEASL, α = 0.95
  tseasl[alpha=0.96]: TSEASL, α = 0.96
  tseasl[alpha=0.97]: TSEASL, α = 0.97
  tseasl[alpha=0.98]: TSEASL, α = 0.98
  tseasl[alpha=0.99]: TSEASL, α = 0.99
  tseasl[alpha=0.999]: TSEASL, α = 0.999
  adaptive: TSEASL, α by clutter
  stray-limit: TSEASL, stray limit
  keasl: KEASL
  polished: KEASL, polished
  first-polished: KEASL at ε = 2, polished
  not-adapted: KEASL, not adapted
  tseasl+isst: TSEASL over iSST
  isst: iSST

figures:
  - {name: fig2, kind: repair, problem: "driven#1", planner: &standard "tseasl[alpha=0.95]"}
  - {name: fig2-polish, kind: box, problem: known, by: family, planner: "*polished",
     quantity: polish_saving}
  - {name: fig2-cost, kind: box, problem: driven, by: family, planner: "tseasl*",
     quantity: repair_cost}
  - {name: fig2-time, kind: box, problem: driven, by: family, planner: "tseasl*",
     quantity: repair_time, x-scale: log}
  - {name: fig7-all, kind: box, problem: recorded, by: family, quantity: mhd, x-scale: log,
     x-range: [0.001, 30]}
  - {name: fig7-above, kind: box, problem: recorded, by: family, quantity: mhd_above}
  - {name: fig8, kind: episode, problem: "driven#1", planner: [keasl, *standard]}
  - {name: arrival, kind: box, problem: [driven, straying, rover], by: family, relative: true}
  - {name: rover, kind: episode, problem: "rover#1"}

# Table 1's counts are given as shares of its 1,747 cycles.
paper:
  - &table {source: Table 1, problem: recorded, planner: keasl, mean: true,
            quantity: [mhd_above, mhd_is_above, mhd_is_zero], value: [1.365, 0.497, 0.034]}
  - {<<: *table, planner: "tseasl[alpha=0.95]", value: [1.001, 0.19, 0.571]}
  - {<<: *table, planner: "tseasl[alpha=0.96]", value: [1.02, 0.192, 0.566]}
  - {<<: *table, planner: "tseasl[alpha=0.97]", value: [1.033, 0.195, 0.564]}
  - {<<: *table, planner: "tseasl[alpha=0.98]", value: [1.079, 0.2, 0.563]}
  - {<<: *table, planner: "tseasl[alpha=0.99]", value: [1.058, 0.192, 0.559]}
  - {<<: *table, planner: "tseasl[alpha=0.999]", value: [1.182, 0.216, 0.546]}
  - {source: Fig 2, problem: known, planner: polished, quantity: polish_saving, value: 0.19}
  - {source: Fig 2, problem: known, planner: first-polished, quantity: polish_saving, value: 0.19}
  - {source: Fig 2, problem: driven, planner: *standard, quantity: [repair_cost, repair_time],
     value: [0.81, 0.26]}
  - {source: Fig 2, problem: driven, planner: *standard, quantity: cycle_seconds, value: 0.46}
  - &arrival {source: Section 6, problem: driven, planner: *standard, over: keasl, mean: true,
              quantity: cost}
  - {<<: *arrival, planner: "tseasl[alpha=0.999]"}
  - {<<: *arrival, planner: adaptive}
