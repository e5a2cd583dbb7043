# What a learned controller gains. First: python3 learned.py car-walls
problems: [car-walls]
planners:
  - rrt
  - {use: rrt, controls: learned.py:propose}
  - sst
  - {use: sst, controls: learned.py:propose}
batch: 64
runs: 30
budget: {iterations: 1000000, stop: first}
