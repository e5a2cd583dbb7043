# How the defaults of sprint's variants and rrt-connect were chosen: eight candidates each, on
# another seed than the suite's. Run it with `build/tests/benchmark_arm FILE`. The winner has
# the least geometric mean, over the tasks, of its median time.
problems: [arm-single-box, arm-table, arm-vertical-bars, arm-narrow-passage, arm-over-boxes,
           arm-bookshelf, arm-around-table]
planners:
  - {use: sprint, step: {sweep: [0.1, 0.2, 0.4, 0.8]}, ascents: {sweep: [1, 2]}}
  - {use: sprint, name: released, variant: released, step: {sweep: [0.085, 0.2, 0.4, 0.8]},
     bidirectional: {sweep: [false, true]}}
  - {use: rrt-connect, range: {sweep: [0.5, 0.75, 1, 1.5, 2, 3, 4, 6]}}
runs: 21
seed: 900
budget: {time: 50ms}
