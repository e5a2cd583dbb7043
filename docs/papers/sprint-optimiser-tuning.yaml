# How the defaults of chomp and stomp were chosen, as in sprint-tuning.yaml. Many of their runs end
# unsolved, so the winner has the least geometric mean of its mean times.
problems: [arm-single-box, arm-table, arm-vertical-bars, arm-over-boxes, arm-bookshelf,
           arm-around-table]
planners:
  - {use: chomp, clearance: {sweep: [0.02, 0.08]}, patience: {sweep: [15, 60]},
     learning_rate: {sweep: [1, 5]}}
  - {use: stomp, clearance: {sweep: [0.02, 0.08]}, patience: {sweep: [15, 60]},
     noise: {sweep: [0.3, 0.9]}}
runs: 7
seed: 900
budget: {time: 50ms}
