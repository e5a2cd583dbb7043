# A crane with no winch, which has to swing its load over a crate.
robot:
  mjcf: crane.xml
  keyframe: parked
world:
  obstacles:
    - {type: box, center: [0.3, 0, 0.3], size: [0.3, 1, 0.6]}
goal: {state: {load_x: 1.4, load_z: 0.6}, radius: 0.15}
