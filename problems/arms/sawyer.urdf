<?xml version="1.0"?>
<!-- The kinematics and limits of a Rethink Robotics Sawyer, on a pedestal 0.9 m high and with its
     head fixed. The capsules are ours, and the last one stands for a gripper. -->
<robot name="sawyer">
  <link name="base">
    <collision>
      <origin xyz="0 0 -0.45"/>
      <geometry><capsule radius="0.15" length="0.6"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.1"/>
      <geometry><capsule radius="0.08" length="0.2"/></geometry>
    </collision>
  </link>

  <joint name="j0" type="revolute">
    <parent link="base"/><child link="turret"/>
    <origin xyz="0 0 0.08"/><axis xyz="0 0 1"/>
    <limit lower="-3.0503" upper="3.0503" velocity="1.74" effort="100"/>
  </joint>
  <link name="turret">
    <collision><origin xyz="0.08 0 0.237"/><geometry><sphere radius="0.07"/></geometry></collision>
    <collision><origin xyz="0 0 0.42"/><geometry><sphere radius="0.1"/></geometry></collision>
  </link>

  <joint name="j1" type="revolute">
    <parent link="turret"/><child link="shoulder"/>
    <origin xyz="0.081 0.05 0.237" rpy="-1.5707963267948966 1.5707963267948966 0"/><axis xyz="0 0 1"/>
    <limit lower="-3.8095" upper="2.2736" velocity="1.328" effort="100"/>
  </joint>
  <link name="shoulder">
    <collision>
      <origin xyz="0 0 0.07125"/>
      <geometry><capsule radius="0.065" length="0.1425"/></geometry>
    </collision>
  </link>

  <joint name="j2" type="revolute">
    <parent link="shoulder"/><child link="upper_arm"/>
    <origin xyz="0 -0.14 0.1425" rpy="1.5707963267948966 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-3.0426" upper="3.0426" velocity="1.957" effort="100"/>
  </joint>
  <link name="upper_arm">
    <collision>
      <origin xyz="0 0 0.06"/>
      <geometry><capsule radius="0.055" length="0.4"/></geometry>
    </collision>
  </link>

  <joint name="j3" type="revolute">
    <parent link="upper_arm"/><child link="elbow"/>
    <origin xyz="0 -0.042 0.26" rpy="-1.5707963267948966 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-3.0439" upper="3.0439" velocity="1.957" effort="100"/>
  </joint>
  <link name="elbow">
    <collision>
      <origin xyz="0 0 -0.04225"/>
      <geometry><capsule radius="0.055" length="0.1685"/></geometry>
    </collision>
  </link>

  <joint name="j4" type="revolute">
    <parent link="elbow"/><child link="forearm"/>
    <origin xyz="0 -0.125 -0.1265" rpy="1.5707963267948966 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-2.9761" upper="2.9761" velocity="3.485" effort="100"/>
  </joint>
  <link name="forearm">
    <collision>
      <origin xyz="0 0 0.075"/>
      <geometry><capsule radius="0.045" length="0.4"/></geometry>
    </collision>
  </link>

  <joint name="j5" type="revolute">
    <parent link="forearm"/><child link="wrist"/>
    <origin xyz="0 0.031 0.275" rpy="-1.5707963267948966 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-2.9761" upper="2.9761" velocity="3.485" effort="100"/>
  </joint>
  <link name="wrist">
    <collision>
      <origin xyz="0 0 0.03715"/>
      <geometry><capsule radius="0.048" length="0.1363"/></geometry>
    </collision>
  </link>

  <joint name="j6" type="revolute">
    <parent link="wrist"/><child link="hand"/>
    <origin xyz="0 -0.11 0.1053" rpy="-1.5707963267948966 -0.17453 3.1416"/><axis xyz="0 0 1"/>
    <limit lower="-4.7124" upper="4.7124" velocity="4.545" effort="100"/>
  </joint>
  <link name="hand">
    <collision>
      <origin xyz="0 0 0.005"/>
      <geometry><capsule radius="0.042" length="0.23"/></geometry>
    </collision>
  </link>
</robot>
