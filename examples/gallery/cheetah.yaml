# The cheetah of the DeepMind Control Suite travels 2 m.
robot:
  mjcf: $KINOBENCH_ROBOTS/mjcf/cheetah.xml
goal: {state: {rootx: 2.1}, radius: 0.1}
