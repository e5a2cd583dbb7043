# The six-wheeled rover on surveyed ground. Put an elevation file of your own here as ground.tif, or
# name one: any format of docs/reference/terrain.md will do.
#   kinobench solve examples/urdf/six-wheeler-survey.yaml -p dirt --time 20s --plot survey.png \
#       --set world.terrain.file=davosdorf.tif
# Positions are metres east and north of the file's south-west corner. These are on a hillside of
# davosdorf.tif, from github.com/ethz-asl/terrain-navigation; choose your own for another file.
use: six-wheeler.yaml
world:
  terrain:
    file: ground.tif
    crop: {min: [4100, 1980], max: [4240, 2100]}
    size: null
    cell_size: null
    perlin: null
  obstacles: []
edge_steps: [50, 250]
start: {x: 4215, y: 2030, yaw: 180deg}
goal: {state: {x: 4160, y: 2058}, radius: 3}
