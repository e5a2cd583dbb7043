<mujoco model="crane">
  <option timestep="0.01" integrator="implicitfast"/>
  <worldbody>
    <geom name="floor" type="plane" size="3 1 0.1"/>
    <geom name="rail" type="capsule" fromto="-2 0 2.1 2 0 2.1" size="0.03" contype="0" conaffinity="0"/>
    <body name="trolley" pos="0 0 2">
      <joint name="travel" type="slide" axis="1 0 0" range="-1.8 1.8" damping="2"/>
      <geom type="box" size="0.15 0.08 0.06" mass="2"/>
      <body name="rope">
        <joint name="swing" axis="0 1 0" damping="0.02"/>
        <geom type="capsule" fromto="0 0 0 0 0 -1.3" size="0.015" mass="0.1"/>
        <body name="load" pos="0 0 -1.4">
          <geom type="sphere" size="0.12" mass="1"/>
          <site name="hook" pos="0 0 0.12"/>
        </body>
      </body>
    </body>
  </worldbody>
  <actuator>
    <motor name="drive" joint="travel" gear="20" ctrlrange="-1 1"/>
  </actuator>
  <keyframe>
    <key name="parked" qpos="-1.5 0"/>
  </keyframe>
</mujoco>
