# A point on a line comes to rest at the origin; the least time is known in closed form.
name: double-integrator-origin
robot: double-integrator
time_step: 0.02
edge_steps: [5, 100]
start: {x: -5, v: 0}
goal: {state: {x: 0, v: 0}, radius: 0.1}
cost: time
hints: {selection_radius: 0.8, pruning_radius: 0.1}
