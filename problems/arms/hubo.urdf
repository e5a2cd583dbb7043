<?xml version="1.0"?>
<!-- The kinematics and ranges of DRC-Hubo's waist and two arms, on legs 0.93 m long that stand
     still. The capsules and the speeds are ours. -->
<robot name="hubo">
  <link name="pelvis">
    <collision>
      <origin xyz="0 0.0885 -0.475"/>
      <geometry><capsule radius="0.08" length="0.75"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 -0.0885 -0.475"/>
      <geometry><capsule radius="0.08" length="0.75"/></geometry>
    </collision>
  </link>

  <joint name="waist" type="revolute">
    <parent link="pelvis"/><child link="torso"/>
    <origin xyz="0 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-1.57" upper="1.57" velocity="2" effort="100"/>
  </joint>
  <link name="torso">
    <collision>
      <origin xyz="0 0 0.13" rpy="-1.5708 0 0"/>
      <geometry><capsule radius="0.11" length="0.06"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.365"/>
      <geometry><capsule radius="0.075" length="0.07"/></geometry>
    </collision>
  </link>

  <joint name="left_shoulder_pitch" type="revolute">
    <parent link="torso"/><child link="left_shoulder"/>
    <origin xyz="0.001 0.1305 0.2061"/><axis xyz="0 1 0"/>
    <limit lower="-3.14" upper="3.14" velocity="2" effort="100"/>
  </joint>
  <link name="left_shoulder">
    <collision>
      <origin xyz="0 0.0495 0" rpy="-1.5708 0 0"/>
      <geometry><capsule radius="0.05" length="0.099"/></geometry>
    </collision>
  </link>

  <joint name="left_shoulder_roll" type="revolute">
    <parent link="left_shoulder"/><child link="left_shoulder_yoke"/>
    <origin xyz="0.033 0.099 0"/><axis xyz="1 0 0"/>
    <limit lower="-0.262" upper="3.14" velocity="2" effort="100"/>
  </joint>
  <link name="left_shoulder_yoke"/>

  <joint name="left_shoulder_yaw" type="revolute">
    <parent link="left_shoulder_yoke"/><child link="left_upper_arm"/>
    <origin xyz="-0.033 0 -0.027"/><axis xyz="0 0 1"/>
    <limit lower="-2" upper="3.14" velocity="2" effort="100"/>
  </joint>
  <link name="left_upper_arm">
    <collision>
      <origin xyz="0.015 0 -0.1365" rpy="0 -0.10945 0"/>
      <geometry><capsule radius="0.048" length="0.27464"/></geometry>
    </collision>
  </link>

  <joint name="left_elbow" type="revolute">
    <parent link="left_upper_arm"/><child link="left_elbow"/>
    <origin xyz="0.03 0 -0.273"/><axis xyz="0 1 0"/>
    <limit lower="-2.96" upper="0.2" velocity="2" effort="100"/>
  </joint>
  <link name="left_elbow"/>

  <joint name="left_wrist_yaw" type="revolute">
    <parent link="left_elbow"/><child link="left_forearm"/>
    <origin xyz="-0.03 0 -0.052"/><axis xyz="0 0 1"/>
    <limit lower="-3.14" upper="3.14" velocity="2" effort="100"/>
  </joint>
  <link name="left_forearm">
    <collision>
      <origin xyz="0 0 -0.1209"/>
      <geometry><capsule radius="0.042" length="0.2818"/></geometry>
    </collision>
  </link>

  <joint name="left_wrist_pitch" type="revolute">
    <parent link="left_forearm"/><child link="left_wrist"/>
    <origin xyz="0 0 -0.2618"/><axis xyz="0 1 0"/>
    <limit lower="-3.14" upper="3.14" velocity="2" effort="100"/>
  </joint>
  <link name="left_wrist"/>

  <joint name="left_wrist_roll" type="revolute">
    <parent link="left_wrist"/><child link="left_hand"/>
    <origin xyz="0 0 -0.0275" rpy="0 0 1.5707963267948966"/><axis xyz="0 0 1"/>
    <limit lower="-3.14" upper="3.14" velocity="2" effort="100"/>
  </joint>
  <link name="left_hand">
    <collision>
      <origin xyz="0 0 -0.07"/>
      <geometry><capsule radius="0.04" length="0.12"/></geometry>
    </collision>
  </link>

  <joint name="right_shoulder_pitch" type="revolute">
    <parent link="torso"/><child link="right_shoulder"/>
    <origin xyz="0.001 -0.1305 0.2061"/><axis xyz="0 1 0"/>
    <limit lower="-3.14" upper="3.14" velocity="2" effort="100"/>
  </joint>
  <link name="right_shoulder">
    <collision>
      <origin xyz="0 -0.0495 0" rpy="1.5708 0 0"/>
      <geometry><capsule radius="0.05" length="0.099"/></geometry>
    </collision>
  </link>

  <joint name="right_shoulder_roll" type="revolute">
    <parent link="right_shoulder"/><child link="right_shoulder_yoke"/>
    <origin xyz="0.033 -0.099 0"/><axis xyz="1 0 0"/>
    <limit lower="-3.14" upper="0.262" velocity="2" effort="100"/>
  </joint>
  <link name="right_shoulder_yoke"/>

  <joint name="right_shoulder_yaw" type="revolute">
    <parent link="right_shoulder_yoke"/><child link="right_upper_arm"/>
    <origin xyz="-0.033 0 -0.027"/><axis xyz="0 0 1"/>
    <limit lower="-3.14" upper="2" velocity="2" effort="100"/>
  </joint>
  <link name="right_upper_arm">
    <collision>
      <origin xyz="0.015 0 -0.1365" rpy="0 -0.10945 0"/>
      <geometry><capsule radius="0.048" length="0.27464"/></geometry>
    </collision>
  </link>

  <joint name="right_elbow" type="revolute">
    <parent link="right_upper_arm"/><child link="right_elbow"/>
    <origin xyz="0.03 0 -0.273"/><axis xyz="0 1 0"/>
    <limit lower="-2.96" upper="0.2" velocity="2" effort="100"/>
  </joint>
  <link name="right_elbow"/>

  <joint name="right_wrist_yaw" type="revolute">
    <parent link="right_elbow"/><child link="right_forearm"/>
    <origin xyz="-0.03 0 -0.052"/><axis xyz="0 0 1"/>
    <limit lower="-3.14" upper="3.14" velocity="2" effort="100"/>
  </joint>
  <link name="right_forearm">
    <collision>
      <origin xyz="0 0 -0.1209"/>
      <geometry><capsule radius="0.042" length="0.2818"/></geometry>
    </collision>
  </link>

  <joint name="right_wrist_pitch" type="revolute">
    <parent link="right_forearm"/><child link="right_wrist"/>
    <origin xyz="0 0 -0.2618"/><axis xyz="0 1 0"/>
    <limit lower="-3.14" upper="3.14" velocity="2" effort="100"/>
  </joint>
  <link name="right_wrist"/>

  <joint name="right_wrist_roll" type="revolute">
    <parent link="right_wrist"/><child link="right_hand"/>
    <origin xyz="0 0 -0.0275" rpy="0 0 -1.5707963267948966"/><axis xyz="0 0 1"/>
    <limit lower="-3.14" upper="3.14" velocity="2" effort="100"/>
  </joint>
  <link name="right_hand">
    <collision>
      <origin xyz="0 0 -0.07"/>
      <geometry><capsule radius="0.04" length="0.12"/></geometry>
    </collision>
  </link>
</robot>
