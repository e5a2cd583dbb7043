# SPRINT, its ablations and its baselines on seven tasks for arms. It needs the OMPL plugin.
name: sprint
runs: 15
seed: 1
budget: {time: 1s, stop: first}

problems:
  - arm-single-box
  - arm-table
  - arm-vertical-bars
  - arm-narrow-passage
  - arm-over-boxes
  - arm-bookshelf
  - arm-around-table
  # The same with each path shortened.
  - &short {use: arm-single-box, name: short-single-box, parameters: {shortening: 200},
            planners: [sprint, rrt-connect]}
  - {<<: *short, use: arm-table, name: short-table}
  - {<<: *short, use: arm-vertical-bars, name: short-vertical-bars}
  - {<<: *short, use: arm-narrow-passage, name: short-narrow-passage}
  - {<<: *short, use: arm-over-boxes, name: short-over-boxes}
  - {<<: *short, use: arm-bookshelf, name: short-bookshelf}
  - {<<: *short, use: arm-around-table, name: short-around-table}

planners:
  - sprint
  - rrt-connect
  - rrt-star
  - ompl-geometric-rrt
  - ompl-rrt-connect
  - ompl-rrt-star
  - ompl-fmt
  - ompl-geometric-kpiece
  - ompl-biest
  - ompl-bitrrt
  - {use: sprint, name: sprint-rp, perturbation: 0.25}
  - {use: sprint, name: sprint-pr1, random_region: true}
  - {use: sprint, name: sprint-pr2, random_culling: true}
  - {use: sprint, name: sprint-pr3, random_direction: true}
  # A step as short as the resolution: one check an edge in open space, as in the paper.
  - {use: sprint, name: sprint-fine, step: 0.05}

legend:
  sprint: SPRINT
  rrt-connect: RRT-Connect
  rrt-star: RRT*
  ompl-geometric-rrt: OMPL RRT
  ompl-rrt-connect: OMPL RRT-Connect
  ompl-rrt-star: OMPL RRT*
  ompl-fmt: OMPL FMT*
  ompl-geometric-kpiece: OMPL KPIECE
  ompl-biest: OMPL BiEST
  ompl-bitrrt: OMPL BiTRRT
  sprint-rp: Constants ±25%
  sprint-pr1: No heuristic 1
  sprint-pr2: No heuristic 2
  sprint-pr3: No heuristic 3
  sprint-fine: Step 0.05
titles:
  arm-single-box: Single box (UR5)
  arm-table: Table (UR5)
  arm-vertical-bars: Vertical bars (Sawyer)
  arm-narrow-passage: Narrow passage box (Sawyer)
  arm-over-boxes: Over boxes (Hubo)
  arm-bookshelf: Bookshelf (Hubo)
  arm-around-table: Arms around table (Hubo)
  short-single-box: Single box, shortened
  short-table: Table, shortened
  short-vertical-bars: Vertical bars, shortened
  short-narrow-passage: Narrow passage box, shortened
  short-over-boxes: Over boxes, shortened
  short-bookshelf: Bookshelf, shortened
  short-around-table: Arms around table, shortened

figures:
  - &comparison {name: fig4a, kind: first, problem: 'arm-*', planner: [sprint, 'rrt-*', 'ompl-*'],
                 columns: 4}
  - {<<: *comparison, name: fig4a-checks, x: steps, title: Collision checks to the first plan}
  - {<<: *comparison, name: fig4b, kind: box, quantity: path_length, x-scale: log}
  - {<<: *comparison, name: fig4c, kind: box, quantity: useful_ratio}
  - {name: fig4b-shortened, kind: box, quantity: path_length, problem: 'short-*', columns: 4}
  - &ablation {name: fig5a, kind: first, problem: 'arm-*', planner: 'sprint*', columns: 4}
  - {<<: *ablation, name: fig5a-checks, x: steps, title: Collision checks to the first plan}
  - {<<: *ablation, name: fig5b, kind: box, quantity: path_length, x-scale: log}
  - {name: single-box, kind: plan, problem: short-single-box, view: 3d}
  - {name: table, kind: plan, problem: short-table, view: 3d}
  - {name: vertical-bars, kind: plan, problem: short-vertical-bars, view: 3d}
  - {name: narrow-passage, kind: plan, problem: short-narrow-passage, view: 3d}
  - {name: over-boxes, kind: plan, problem: short-over-boxes, view: 3d}
  - {name: bookshelf, kind: plan, problem: short-bookshelf, view: 3d}
  - {name: around-table, kind: plan, problem: short-around-table, view: 3d}

# The paper's text gives one number: without heuristic 3, no plan.
paper:
  - &pr3 {source: Section VII-E, problem: arm-single-box, planner: sprint-pr3, quantity: success,
          value: 0}
  - {<<: *pr3, problem: arm-table}
  - {<<: *pr3, problem: arm-vertical-bars}
  - {<<: *pr3, problem: arm-narrow-passage}
  - {<<: *pr3, problem: arm-over-boxes}
  - {<<: *pr3, problem: arm-bookshelf}
  - {<<: *pr3, problem: arm-around-table}
  - &ratio {source: Fig 4, problem: arm-single-box, planner: ompl-rrt-connect, over: sprint,
            quantity: [first_seconds, first_steps, path_length]}
  - {<<: *ratio, problem: arm-table}
  - {<<: *ratio, problem: arm-vertical-bars}
  - {<<: *ratio, problem: arm-narrow-passage}
  - {<<: *ratio, problem: arm-over-boxes}
  - {<<: *ratio, problem: arm-bookshelf}
  - {<<: *ratio, problem: arm-around-table}
