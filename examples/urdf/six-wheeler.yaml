# The six-wheeled rover crosses made-up hills. six-wheeler-survey.yaml puts it on real ground.
#   kinobench solve examples/urdf/six-wheeler.yaml --time 20s --plot hills.png
robot:
  urdf: six-wheeler.urdf
  base: floating
  controls:   # within the joints' limits: 8 rad/s, and 60 N m a wheel
    left: {joints: [left_front_drive, left_middle_drive, left_rear_drive], drive: velocity}
    right: {joints: [right_front_drive, right_middle_drive, right_rear_drive], drive: velocity}
  ground_links: [left_front_wheel, left_middle_wheel, left_rear_wheel,
                 right_front_wheel, right_middle_wheel, right_rear_wheel]
  friction: 0.8
  max_tilt: 35deg
time_step: 0.02
edge_steps: [25, 100]
world:
  terrain:
    size: [24, 24]
    cell_size: 0.5
    perlin: {seed: 1, amplitude: 1.5, wavelength: 9}
  obstacles:
    - {type: cylinder, center: [12, 12], radius: 1.5}
start: {x: 4, y: 4, yaw: pi/4}
goal: {state: {x: 20, y: 20}, radius: 1.5}
maneuvers:   # what the informed planners try first
  - {control: [8, 8], duration: 2}
  - {control: [4, 8], duration: 2}
  - {control: [8, 4], duration: 2}
  - {control: [-4, 4], duration: 1}
  - {control: [4, -4], duration: 1}
  - {control: [-4, -4], duration: 1}
