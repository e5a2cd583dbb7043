<robot name="$(arg name)" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:arg name="name" default="cart"/>
  <xacro:property name="settings" value="${xacro.load_yaml('settings.yaml')}"/>
  <xacro:property name="sides" value="${dict(left=1, right=-1)}" lazy_eval="false"/>
  <xacro:property name="ball"><sphere radius="${settings.b['mass'] / 10}"/></xacro:property>
  <xacro:macro name="wheel" params="side y:=^|0.2 axis:='0 1 0' *origin **more">
    <link name="${side}">
      <collision><geometry><xacro:insert_block name="ball"/></geometry></collision>
      <xacro:insert_block name="more"/>
    </link>
    <xacro:element xacro:name="joint" name="${'%s_%02d' % (side, 1)}">
      <xacro:attribute name="type" value="${'continuous' if side in sides else 'fixed'}"/>
      <parent link="base"/><child link="${side}"/>
      <axis xyz="${' '.join([str(float(a) * sides[side]) for a in axis.split()[:3]])}"/>
      <xacro:insert_block name="origin"/>
    </xacro:element>
  </xacro:macro>
  <xacro:macro name="each" params="names">
    <xacro:if value="${len(names) > 0 and not false}">
      <xacro:call macro="wheel" side="${names.pop(0)}">
        <origin rpy="${radians(-90)} $(optenv NO_SUCH_VARIABLE 0) $(eval 2 ** -1 // 3)"/>
        <more/>
      </xacro:call>
      <xacro:each names="${names}"/>
    </xacro:if>
  </xacro:macro>
  <link name="base"/>
  <xacro:each names="${sorted(map(str, sides.keys()))}"/>
  <gazebo>$(find nothing)/$${x}</gazebo>
</robot>
