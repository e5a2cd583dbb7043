robot_state:
  joint_state: {name: [shoulder_pan, elbow], position: [0, 0.5]}
  multi_dof_joint_state:
    joint_names: [virtual_joint]
    transforms: [{translation: [0, 0, 0.25], rotation: [0, 0, 0, 1]}]
  attached_collision_objects:
    - link_name: hand
      touch_links: [wrist_2]
      object:
        id: ball
        header: {frame_id: hand}
        primitives: [{type: sphere, dimensions: [0.02]}]
        primitive_poses: [{position: [0, 0.2, 0], orientation: [0, 0, 0, 1]}]
fixed_frame_transforms:
  - header: {frame_id: shelf}
    child_frame_id: world
    transform: {translation: {x: 2.0, y: 0.0, z: 0.0}, rotation: {x: 0.0, y: 0.0, z: 0.6, w: 0.8}}
allowed_collision_matrix:
  entry_names: [hand, board]
  entry_values: [{enabled: [false, true]}, {enabled: [true, false]}]
  default_entry_names: [floor]
  default_entry_values: [true]
link_padding: [{link_name: hand, padding: 0}]
world:
  collision_objects:
    - id: board
      header: {frame_id: shelf}
      pose: {position: [0, 0, 1], orientation: [0.6, 0, 0, 0.8]}
      primitives: [{type: 1, dimensions: [0.5, 0.25, 0.02]}, {type: cylinder, dimensions: [0.1, 0.03]}]
      primitive_poses: [{position: [0, 0, 0]}, {position: [0, 0, 0.06]}]
      operation: 0
    - id: floor
      planes: [{coef: [0, 0, 1, 0.5]}]
      plane_poses: [{orientation: [0, 0, 0, 1]}]
