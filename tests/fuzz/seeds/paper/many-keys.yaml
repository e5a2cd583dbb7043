title: Pruning pays
scales:
  default:
    - suite: &s
        problems: [{use: double-integrator-origin, name: p, edge_steps: 1}]
        planners: [rrt, sst]
        budget: {iterations: 10}
        execute: {noise: {sweep: [0, 0.1]}, delay: 20ms, sensor_noise: {x: 0.1}, problems: p*}
      run_time: 20ms
  paper: [{suite: *s, runs: 50, time: 1m}]
claims: [{claim: c, problem: p, planner: rrt, over: sst, quantity: nodes, above: 1, paper: 10}]
tables:
  - title: t
    problem: p
    rows: [{label: a, planner: rrt, paper: [1]}]
    columns: [{label: b, quantity: cost}]
figures: [{kind: cost, x: iterations, caption: f}]
