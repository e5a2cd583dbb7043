# Swing the pole up from hanging, clear of a lamp, by pushing the cart alone.
#   kinobench solve examples/urdf/cart-pole.yaml --time 5s --plot cart-pole.png
robot:
  urdf: cart-pole.urdf
  controls:
    push: {joints: slider, drive: force}   # within the joint's effort, 10 N
edge_steps: [5, 40]
world:
  min: [-3.5, -0.5, -1.5]
  max: [3.5, 0.5, 1.5]
  obstacles:
    - {type: sphere, center: [1.2, 0, 1], radius: 0.3}
start: {hinge: pi}
goal: {state: {slider: 0, hinge: 0, hinge_speed: 0}, radius: 0.5}
