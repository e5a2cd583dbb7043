problems: [car-parking-lot, quadrotor-window]
planners: [kinopt]
runs: 1
budget: {iterations: 100000}
