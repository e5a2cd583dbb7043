problems: [helicopter-mountains#2]
planners: [rrt-star, rrt-star-ar]
runs: 1
budget: {iterations: 200}
