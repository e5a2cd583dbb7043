world: {octomap: {octomap: {data: [1, 2]}}}
