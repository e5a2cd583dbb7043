problems: [ugv-forest#1]
planners: [keasl]
runs: 1
budget: {iterations: 10000}
