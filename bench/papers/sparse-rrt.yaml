# Littlefield, Li and Bekris (2013): smaller trees and shorter plans than RRT's, on four robots.
name: sparse-rrt
title: SPARSE-RRT
about: >-
  Littlefield, Li and Bekris (2013) add two things to RRT. BestNearest extends the cheapest node
  near a sample, and Drain keeps only the cheapest node of a neighbourhood. The default scale runs
  each planner to the iterations of the paper's Table I, and gives the same numbers on any machine.

scales:
  default:
    - {suite: sparse-rrt, only: '*-counted', run_time: 1.4s}
  timed:
    - {suite: sparse-rrt, only: &timed [double-integrator, pendulum, acrobot, car]}
  paper:
    - {suite: sparse-rrt, only: *timed, time: 10m}
elsewhere: [double-integrator, pendulum, acrobot, car, double-integrator-counted, pendulum-counted,
            acrobot-counted, car-counted]

quantities:
  node_cost_trend: >-
    SELECT id, (SELECT mean_node_cost FROM progress WHERE run_id = r.id ORDER BY iterations DESC)
             / (SELECT mean_node_cost FROM progress
                WHERE run_id = r.id AND iterations >= r.iterations / 10 ORDER BY iterations)
    FROM latest_runs AS r

claims:
  - claim: RRT has this many times SPARSE-RRT's nodes
    planner: rrt
    over: sparse-rrt
    quantity: nodes
    statistic: mean
    above: 1
    note: The ratio of nodes follows the pruning radius, which the paper does not give.
    cases:
      - {<<: &integrator {label: double integrator,
                          problem: [double-integrator, double-integrator-counted]}, paper: 8.4}
      - {<<: &pendulum {label: pendulum, problem: [pendulum, pendulum-counted]}, paper: 13.5}
      - {<<: &acrobot {label: acrobot, problem: [acrobot, acrobot-counted]}, paper: 6.5}
      - {<<: &car {label: car, problem: [car, car-counted]}, paper: 28.3}
  - claim: SPARSE-RRT's plans are this many times as long
    planner: sparse-rrt
    over: rrt
    quantity: cost
    statistic: mean
    below: 1
    cases:
      - {<<: *integrator, paper: 0.85}
      - {<<: *pendulum, paper: 0.50}
      - {<<: *acrobot, paper: 0.48}
      - {<<: *car, paper: 0.47}
  - claim: RRT's mean node cost rises after a tenth of the run
    planner: rrt
    quantity: node_cost_trend
    above: 1
    cases: [*integrator, *pendulum, *acrobot, *car]
  - claim: SPARSE-RRT's falls
    planner: sparse-rrt
    quantity: node_cost_trend
    below: 1
    cases: [*integrator, *pendulum, *acrobot, *car]

tables:
  - title: "Table I: mean nodes"
    quantity: nodes
    statistic: mean
    columns: [*integrator, *pendulum, *acrobot, *car]
    rows:
      - {label: RRT, planner: rrt, paper: [299750, 521529, 154482, 83981]}
      - {label: Drain, planner: rrt-drain, paper: [35979, 39215, 24451, 3672.5]}
      - {label: BestNearest, planner: rrt-best-near, paper: [269245, 160857, 148824, 76062]}
      - {label: SPARSE-RRT, planner: sparse-rrt, paper: [35495, 38699.5, 23862, 2967]}
      - {label: Shooting, planner: rrt-star-shooting, paper: [66439, 310290, 313807, null]}
  - title: "Table I: mean length of the plan (s)"
    quantity: cost
    statistic: mean
    columns: [*integrator, *pendulum, *acrobot, *car]
    rows:
      - {label: RRT, planner: rrt, paper: [7.86, 4.785, 8.775, 76.22]}
      - {label: Drain, planner: rrt-drain, paper: [6.67, 2.5275, 5.22, 32.995]}
      - {label: BestNearest, planner: rrt-best-near, paper: [6.87, 2.6825, 5.8475, 38.175]}
      - {label: SPARSE-RRT, planner: sparse-rrt, paper: [6.6675, 2.385, 4.245, 35.655]}
      - {label: Shooting, planner: rrt-star-shooting, paper: [7.76, 6.3825, 6.67, null]}

figures:
  - {name: fig1, kind: tree, problem: [pendulum, pendulum-counted], colour-range: [0, 5],
     planner: [rrt, rrt-best-near, rrt-drain, sparse-rrt],
     caption: "Fig 1. The least cost at which each tree reaches the pendulum's states."}
  - {name: fig7, kind: plan, problem: [acrobot, acrobot-counted], planner: sparse-rrt, view: world,
     caption: "Fig 7. The acrobot swings up between two boxes."}
  - {name: fig8, kind: cost, problem: [acrobot, acrobot-counted, car, car-counted], mean: true,
     relative: true, x-scale: linear, caption: "Fig 8. Plans improve as the search goes on."}
  - {name: fig9, kind: node-cost, mean: true, x-scale: linear,
     caption: "Fig 9. The mean cost of a tree's nodes."}
legend:
  rrt: RRT
  rrt-drain: Drain
  rrt-best-near: BestNearest
  sparse-rrt: SPARSE-RRT
  rrt-star-shooting: RRT* with shooting
titles:
  {double-integrator: Double integrator, double-integrator-counted: Double integrator,
   pendulum: Pendulum, pendulum-counted: Pendulum, acrobot: Acrobot, acrobot-counted: Acrobot,
   car: Car, car-counted: Car}
