problems: [arm-table, arm-bookshelf]
planners: [rrt-connect, dd-rrt-connect, sprint]
runs: 1
budget: {iterations: 3000}
