# Every problem under $DYNOBENCH/envs whose robot we have, at Dynobench's own goal radius of 0.03.
# A plan counts only if its durations are whole steps and it needs none of Dynobench's tolerances.
name: dynobench-2024
runs: 10
seed: 1
budget: {time: 10s}

planners: [kinopt]
problems:
  - each: $DYNOBENCH/envs/**/*.yaml
    use: $0
    skip_unusable: true
    rules:
      durations: steps
      start_tolerance: 0
      step_tolerance: 0
      bound_tolerance: 0
      depth_tolerance: 0
