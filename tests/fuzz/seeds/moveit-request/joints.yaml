group_name: arm
start_state:
  joint_state: {name: [shoulder_pan, shoulder_lift, elbow], position: [0, -1, 0.5]}
goal_constraints:
  - joint_constraints:
      - {joint_name: shoulder_pan, position: 1, tolerance_above: 0.1, tolerance_below: 0.01}
      - {joint_name: elbow, position: 1, weight: 1}
path_constraints: {name: "", joint_constraints: []}
trajectory_constraints: {constraints: []}
