# Informed SST's rover: the hills on Bullet, at a cost for height, with a metric that weighs heading.
name: informed-sst-rover
use: rover-hills
engine: bullet
cost: height
metric: {weights: {qw: 2, vx: 0, vy: 0, wz: 0}}
