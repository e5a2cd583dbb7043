# The hopper of the DeepMind Control Suite travels 2 m. Any gait counts, and it mostly tumbles.
robot:
  mjcf: $KINOBENCH_ROBOTS/mjcf/hopper.xml
goal: {state: {rootx: 2.1}, radius: 0.1}
