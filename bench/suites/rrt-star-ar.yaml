# RRT*-AR against RRT*, from 100 points at which a helicopter's engine fails. Every entry has the
# same points. docs/papers/rrt-star-ar.sql makes the paper's tables of the results.
name: rrt-star-ar
runs: 1
seed: 1

problems:
  # Table 1, at a tenth of the paper's time.
  - use: helicopter-mountains
    name: alternates
    instances: 100
    budget: {time: 0.5s}
    planners:
      - &plain {use: rrt-star, name: rrt-star-routes, routes: 6}
      - rrt-star-ar

  # Table 1 again, about as far into the search as the paper's 5 s were, and with ablations.
  - use: helicopter-mountains
    name: brief
    instances: 100
    budget: {time: 0.1s}
    planners:
      - *plain
      - rrt-star-ar
      - {use: rrt-star-ar, name: no-equivalence, equivalence: false}
      - {use: rrt-star-ar, name: no-latching, latching: false}

  # Table 2: each acceleration alone.
  - use: helicopter-mountains
    name: speed
    instances: 100
    budget: {time: 0.3s}
    planners:
      - rrt-star
      - &quick {use: rrt-star-ar, name: approximate, routes: 1, equivalence: false,
                lookup: symmetric}
      - &directed {<<: *quick, name: equal-volume, optimistic: false, pessimistic: false,
                   lookup: equal-volume}
      - {<<: *directed, name: covering, lookup: covering}

  # Fig 12. The budget is for all cycles together, and is never spent.
  - use: helicopter-mountains
    name: descent
    instances: 100
    episode: {period: 10s, cycle_iterations: 150}
    budget: {iterations: 10000}
    planners:
      - {use: rrt-star-ar, name: reused}
      - &afresh {use: rrt-star-ar, name: afresh, reuse: false}

  # An iteration in a small tree is quicker, so afresh again with about the reused tree's time.
  - use: helicopter-mountains
    name: descent-longer
    instances: 100
    episode: {period: 10s, cycle_iterations: 300}
    budget: {iterations: 20000}
    planners: [*afresh]

legend:
  rrt-star-routes: RRT*
  rrt-star-ar: RRT*-AR
  no-equivalence: RRT*-AR without equivalence classes
  no-latching: RRT*-AR without latching
  rrt-star: RRT*, one route
  approximate: Approximate costs
  equal-volume: Equal-volume look-up
  covering: Covering look-up
  reused: Tree reused
  afresh: Planned afresh

figures:
  - {name: fig1, kind: routes, problem: alternates#1, planner: rrt-star-ar,
     title: Routes to a landing}
  - {name: fig9, kind: routes, problem: alternates#1, planner: [rrt-star-routes, rrt-star-ar],
     title: The first failure point}
  - {name: fig10, kind: cost, problem: speed#*, by: family, mean: true,
     x-range: [0.001, 0.3], y-range: [1, 1.9]}
  - {name: fig11, kind: spread, problem: speed#*, by: family, x-range: [0.001, 0.3],
     y-range: [0, 0.8]}
  - {name: fig12, kind: profile, problem: descent#*, title: Cost of the path flown}
