<?xml version="1.0"?>
<!-- The kinematics of a Universal Robots UR5, with each joint held to one turn. The capsules are
     ours, and the last one stands for a gripper. -->
<robot name="ur5">
  <link name="base">
    <collision><origin xyz="0 0 0"/><geometry><sphere radius="0.075"/></geometry></collision>
  </link>

  <joint name="shoulder_pan" type="revolute">
    <parent link="base"/><child link="shoulder"/>
    <origin xyz="0 0 0.089159"/><axis xyz="0 0 1"/>
    <limit lower="-3.1416" upper="3.1416" velocity="3.14" effort="100"/>
  </joint>
  <link name="shoulder">
    <collision><origin xyz="0 0 0"/><geometry><sphere radius="0.06"/></geometry></collision>
  </link>

  <joint name="shoulder_lift" type="revolute">
    <parent link="shoulder"/><child link="upper_arm"/>
    <origin xyz="0 0.13585 0" rpy="0 1.5707963267948966 0"/><axis xyz="0 1 0"/>
    <limit lower="-3.1416" upper="3.1416" velocity="3.14" effort="100"/>
  </joint>
  <link name="upper_arm">
    <collision>
      <origin xyz="0 0 0.2125"/>
      <geometry><capsule radius="0.055" length="0.425"/></geometry>
    </collision>
  </link>

  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/><child link="forearm"/>
    <origin xyz="0 -0.1197 0.425"/><axis xyz="0 1 0"/>
    <limit lower="-3.1416" upper="3.1416" velocity="3.14" effort="100"/>
  </joint>
  <link name="forearm">
    <collision>
      <origin xyz="0 0 0.19612"/>
      <geometry><capsule radius="0.042" length="0.39225"/></geometry>
    </collision>
  </link>

  <joint name="wrist_1" type="revolute">
    <parent link="forearm"/><child link="wrist_1"/>
    <origin xyz="0 0 0.39225" rpy="0 1.5707963267948966 0"/><axis xyz="0 1 0"/>
    <limit lower="-3.1416" upper="3.1416" velocity="3.14" effort="100"/>
  </joint>
  <link name="wrist_1">
    <collision>
      <origin xyz="0 0.0465 0" rpy="-1.5708 0 0"/>
      <geometry><capsule radius="0.04" length="0.093"/></geometry>
    </collision>
  </link>

  <joint name="wrist_2" type="revolute">
    <parent link="wrist_1"/><child link="wrist_2"/>
    <origin xyz="0 0.093 0"/><axis xyz="0 0 1"/>
    <limit lower="-3.1416" upper="3.1416" velocity="3.14" effort="100"/>
  </joint>
  <link name="wrist_2">
    <collision>
      <origin xyz="0 0 0.04732"/>
      <geometry><capsule radius="0.04" length="0.09465"/></geometry>
    </collision>
  </link>

  <joint name="wrist_3" type="revolute">
    <parent link="wrist_2"/><child link="hand"/>
    <origin xyz="0 0 0.09465"/><axis xyz="0 1 0"/>
    <limit lower="-3.1416" upper="3.1416" velocity="3.14" effort="100"/>
  </joint>
  <link name="hand">
    <collision>
      <origin xyz="0 0.09 0" rpy="-1.5708 0 0"/>
      <geometry><capsule radius="0.04" length="0.18"/></geometry>
    </collision>
  </link>
</robot>
