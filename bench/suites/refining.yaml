# A rover on ODE: a search alone, against the same search with a sampling optimiser.
name: refining
runs: 10
seed: 1
budget: {time: 30s}

problems: [{use: rover-hills, engine: ode}]
planners: [isst, {use: isst, refine: mppi}]
