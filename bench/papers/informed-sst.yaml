# Littlefield and Bekris: with a heuristic and maneuvers, SST finds plans sooner on three robots.
name: informed-sst
title: Informed SST
about: >-
  Littlefield and Bekris guide SST by a heuristic, try several edges from a node, and take them from
  a library of maneuvers. Their results are curves, and their text has one number, so the thresholds
  here are ours. The default scale counts edges, and gives the same numbers on any machine.

# Each robot has two suites: one stops at the first plan, and one goes on for the cost.
scales:
  default:
    - optional: true
      run_time: 0.7s
      suite: &rover
        name: informed-sst-rover
        runs: 30
        budget: {iterations: 2500, stop: first}
        problems:
          - use: informed-sst-rover
            name: rover
            planners:
              - rrt
              - &rover-sst {use: sst, selection_radius: 2, pruning_radius: 1}
              - &rover-maneuvers {use: sst, name: sst-maneuvers, use_maneuvers: true,
                                  selection_radius: 2, pruning_radius: 0.5}
              - &rover-isst {use: isst, pruning_radius: 0.6}
              - &rover-a-star {use: randomized-a-star, duplicate_radius: 1}
          - use: rover-hills
            name: rover-own-metric
            engine: bullet
            cost: height
            planners: [rrt, {use: sst, selection_radius: 2, pruning_radius: 0.3}, *rover-isst]
    - run_time: 0.45s
      suite: &first
        name: informed-sst-first
        runs: 30
        budget: {iterations: 400000, stop: first}
        problems:
          - use: car-parking-lot
            name: car
            budget: {iterations: 1000000}
            planners:
              - rrt
              - sst
              - &car-maneuvers {use: sst, name: sst-maneuvers, use_maneuvers: true,
                                selection_radius: 4, pruning_radius: 0.4}
              - &car-isst {use: isst, pruning_radius: 1.2}
              - randomized-a-star
              - {use: randomized-a-star, duplicate_radius: {sweep: [0.2, 0.6, 0.8, 1.2]}}
          - use: car-full-lot
            name: full-lot
            budget: {iterations: 1000000}
            planners:
              - rrt
              - {use: sst, selection_radius: 2, pruning_radius: 0.4}
              - *car-maneuvers
              - {use: isst, pruning_radius: 0.8}
              - {use: randomized-a-star, duplicate_radius: 0.6}
          - use: quadrotor-building
            name: quadrotor
            planners:
              - rrt
              - sst
              - &quadrotor-maneuvers {use: sst, name: sst-maneuvers, use_maneuvers: true,
                                      selection_radius: 1, pruning_radius: 0.3}
              - &quadrotor-isst {use: isst, pruning_radius: 0.2}
              - randomized-a-star
              - {use: randomized-a-star, duplicate_radius: {sweep: [0.1, 0.4, 0.6]}}
          # Stored thrusts: hover, climb or sink, each level or with a torque in roll or in pitch.
          - use: quadrotor-building
            name: stored
            planners: [*quadrotor-isst, randomized-a-star]
            maneuvers:
              - {control: [2.4525, 2.4525, 2.4525, 2.4525], duration: 0.3}
              - {control: [2.4525, 2.7525, 2.4525, 2.1525], duration: 0.3}
              - {control: [2.4525, 2.1525, 2.4525, 2.7525], duration: 0.3}
              - {control: [2.1525, 2.4525, 2.7525, 2.4525], duration: 0.3}
              - {control: [2.7525, 2.4525, 2.1525, 2.4525], duration: 0.3}
              - {control: [2.7025, 2.7025, 2.7025, 2.7025], duration: 0.3}
              - {control: [2.7025, 3.0025, 2.7025, 2.4025], duration: 0.3}
              - {control: [2.7025, 2.4025, 2.7025, 3.0025], duration: 0.3}
              - {control: [2.4025, 2.7025, 3.0025, 2.7025], duration: 0.3}
              - {control: [3.0025, 2.7025, 2.4025, 2.7025], duration: 0.3}
              - {control: [2.2025, 2.2025, 2.2025, 2.2025], duration: 0.3}
              - {control: [2.2025, 2.5025, 2.2025, 1.9025], duration: 0.3}
              - {control: [2.2025, 1.9025, 2.2025, 2.5025], duration: 0.3}
              - {control: [1.9025, 2.2025, 2.5025, 2.2025], duration: 0.3}
              - {control: [2.5025, 2.2025, 1.9025, 2.2025], duration: 0.3}
    - run_time: 0.9s
      suite: &cost
        name: informed-sst-cost
        runs: 10
        problems:
          - use: car-parking-lot
            name: car-cost
            budget: {iterations: 1000000}
            planners: [sst, *car-maneuvers, *car-isst, randomized-a-star]
          - use: quadrotor-building
            name: quadrotor-cost
            budget: {iterations: 400000}
            planners: [sst, *quadrotor-maneuvers, *quadrotor-isst, randomized-a-star]
    - optional: true
      run_time: 1.7s
      suite: &rover-cost
        name: informed-sst-rover-cost
        runs: 10
        budget: {iterations: 2500}
        problems: [{use: informed-sst-rover, name: rover-cost}]
        planners: [*rover-sst, *rover-maneuvers, *rover-isst, *rover-a-star]
  # The paper does not give its limit on the rover's iterations.
  paper:
    - {suite: *rover, runs: 50, iterations: 100000, run_time: 2s, optional: true}
    - {suite: *first, runs: 50, time: 15m}
    - {suite: *cost, runs: 50, time: 15m}
    - {suite: *rover-cost, runs: 50, iterations: 100000, run_time: 70s, optional: true}

quantities:
  first_cpu_seconds: SELECT id, iif(cost IS NULL, 9e999, cpu_seconds) FROM latest_runs
  steps_a_selection: >-
    SELECT id, steps / value FROM latest_runs JOIN measurements ON run_id = id
    WHERE name = 'selections'

claims:
  - claim: "Car: iSST and SST solve alike (difference in the share solved)"
    planner: isst
    minus: sst
    quantity: success
    note: The parking lot is easy for every planner, and the full lot is not.
    above: -0.2
    below: 0.2
    cases: [{label: parking lot, problem: car}, {label: full lot, problem: full-lot}]
  - claim: "Car: Randomized A* is unreliable (share solved)"
    problem: car
    quantity: success
    below: 0.8
    cases:
      - {label: "tuned radius, 0.4", planner: randomized-a-star}
      - {label: radius 0.8, planner: 'randomized-a-star[duplicate_radius=0.8]'}
      - {label: "full lot, tuned radius", problem: full-lot, planner: randomized-a-star}
  - claim: "Quadrotor: iSST is sooner than SST (ratio of edges to a first plan)"
    problem: quadrotor
    planner: isst
    over: sst
    quantity: first_iterations
    below: 1
    note: >-
      The quadrotor's own maneuvers take their thrusts from a feedback law. The paper has a library
      of stored controls, with which iSST does not solve here.
    cases:
      - {label: feedback for iSST alone}
      - {label: feedback for both, over: sst-maneuvers}
  - claim: "Quadrotor: iSST solves more often than SST"
    planner: isst
    minus: {problem: quadrotor, planner: sst}
    quantity: success
    above: 0
    cases:
      - {label: feedback for iSST alone, problem: quadrotor}
      - {label: feedback for both, problem: quadrotor, minus: {planner: sst-maneuvers}}
      - {label: stored controls, problem: stored}
  - claim: "Quadrotor: Randomized A* solves 0 of 50, which bounds its share by 7%"
    problem: quadrotor
    planner: randomized-a-star
    quantity: success
    below: 0.07
    note: >-
      Randomized A* expands each node once. With too wide a radius its short edges count as
      duplicates and it runs out of nodes, and with too narrow a one it runs out of budget.
    cases:
      - {label: stored controls, problem: stored}
      - {label: "feedback, tuned radius, 0.2"}
      - {label: "feedback, radius 0.6", planner: 'randomized-a-star[duplicate_radius=0.6]'}
  - claim: "Rover: iSST solves more often than the others"
    problem: rover
    planner: isst
    quantity: success
    above: 0
    note: >-
      The rover's own metric gives heading a weight of 0.3, and the tuned one a weight of 2.
      Maneuvers matter more than either.
    cases:
      - {label: "RRT, own metric", problem: rover-own-metric, minus: rrt}
      - {label: "SST, own metric", problem: rover-own-metric, minus: sst}
      - {label: RRT, minus: rrt}
      - {label: SST, minus: sst}
      - {label: SST with maneuvers, minus: sst-maneuvers}
      - {label: Randomized A*, minus: randomized-a-star}
  - claim: "Rover: an iteration of Randomized A* takes longer (ratio of steps a selection)"
    label: against iSST
    problem: rover-cost
    planner: randomized-a-star
    over: isst
    quantity: steps_a_selection
    above: 1
  - claim: iSST's plans are cheaper than those of SST with the same maneuvers (ratio of mean costs)
    planner: isst
    over: sst-maneuvers
    quantity: cost
    statistic: mean
    below: 1
    cases: &robots
      - {label: car, problem: car-cost}
      - {label: quadrotor, problem: quadrotor-cost}
      - {label: rover, problem: rover-cost}
  - claim: Randomized A*'s plans are cheaper than iSST's
    planner: randomized-a-star
    over: isst
    quantity: cost
    statistic: mean
    below: 1
    cases: *robots

tables:
  - title: Share solved
    quantity: success
    columns: &problems
      - {label: car, problem: car}
      - {label: full lot, problem: full-lot}
      - {label: quadrotor, problem: quadrotor}
      - {label: rover, problem: rover}
      - {label: "rover, own metric", problem: rover-own-metric}
    rows: &planners
      - {label: RRT, planner: rrt}
      - {label: SST, planner: sst}
      - {label: SST with maneuvers, planner: sst-maneuvers}
      - {label: iSST, planner: isst}
      - {label: Randomized A*, planner: randomized-a-star}
  - {title: Median edges to a first plan, quantity: first_iterations, columns: *problems,
     rows: *planners}
  - {title: "Median CPU seconds to a first plan, with the heuristic's", quantity: first_cpu_seconds,
     columns: *problems, rows: *planners}
  - title: Mean cost at the end
    quantity: cost
    statistic: mean
    columns: *robots
    rows:
      - {label: SST, planner: sst}
      - {label: SST with maneuvers, planner: sst-maneuvers}
      - {label: iSST, planner: isst}
      - {label: Randomized A*, planner: randomized-a-star}
  - title: Randomized A* across its radius
    columns:
      - {label: solved, quantity: success}
      - {label: edges to a first plan, quantity: first_iterations}
    rows:
      - {label: "car, 0.2", problem: car, planner: 'randomized-a-star[duplicate_radius=0.2]'}
      - {label: "car, 0.4", problem: car, planner: randomized-a-star}
      - {label: "car, 0.6", problem: car, planner: 'randomized-a-star[duplicate_radius=0.6]'}
      - {label: "car, 0.8", problem: car, planner: 'randomized-a-star[duplicate_radius=0.8]'}
      - {label: "car, 1.2", problem: car, planner: 'randomized-a-star[duplicate_radius=1.2]'}
      - {label: "quadrotor, 0.1", problem: quadrotor, planner: 'randomized-a-star[duplicate_radius=0.1]'}
      - {label: "quadrotor, 0.2", problem: quadrotor, planner: randomized-a-star}
      - {label: "quadrotor, 0.4", problem: quadrotor, planner: 'randomized-a-star[duplicate_radius=0.4]'}
      - {label: "quadrotor, 0.6", problem: quadrotor, planner: 'randomized-a-star[duplicate_radius=0.6]'}

figures:
  - {name: fig2, kind: quality, problem: car,
     caption: "Fig 2. The chance that iSST selects a node, as its best plan nears the optimum."}
  - {name: fig4, kind: heuristic, problem: car, caption: "Fig 4. The car's heuristic."}
  - {name: full-lot, kind: plan, problem: full-lot, planner: isst, view: world,
     caption: "The full lot, with a first plan of iSST's."}
  - {name: fig5, kind: heuristic, problem: quadrotor, caption: "Fig 5. The quadrotor's heuristic."}
  - {name: fig6, kind: heuristic, problem: rover, caption: "Fig 6. The rover's heuristic."}
  - {name: fig7, kind: success, x: iterations,
     problem: [car, full-lot, quadrotor, stored, rover, rover-own-metric],
     planner: [rrt, sst, sst-maneuvers, isst, randomized-a-star],
     caption: "Fig 7. The share of runs solved."}
  - {name: fig8, kind: cost, problem: '*-cost', x: iterations, mean: true,
     caption: "Fig 8. The mean cost of the runs solved so far."}
legend:
  {isst: iSST, sst: SST, rrt: RRT, randomized-a-star: Randomized A*,
   sst-maneuvers: SST with maneuvers}
titles:
  {car: Car, full-lot: Car in the full lot, quadrotor: Quadrotor,
   stored: Quadrotor with stored controls, rover: Rover, rover-own-metric: Rover with its own metric,
   car-cost: Car, quadrotor-cost: Quadrotor, rover-cost: Rover}
