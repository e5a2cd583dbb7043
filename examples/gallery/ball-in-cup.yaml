# The cup of the DeepMind Control Suite swings its ball up on a string, and catches it.
robot:
  mjcf: $KINOBENCH_ROBOTS/mjcf/ball_in_cup.xml
  points:
    gap: {site: ball, relative_to: {site: target}}
goal: {state: {gap_x: 0, gap_z: 0}, radius: 0.025}
