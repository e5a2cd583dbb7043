/* Built-in robots again, by their equations. Each is the `robot` of a problem in flow style. */
#ifndef TESTS_SUPPORT_EQUATION_ROBOTS_H
#define TESTS_SUPPORT_EQUATION_ROBOTS_H

#define CAR_WITH_SHAPE(shape)                                                                      \
    "{name: car, parameters: {wheelbase: 1},"                                                      \
    " states: {x: position, y: position, theta: angle, v: [-1, 2], phi: [-0.6, 0.6]},"             \
    " controls: {a: [-1, 1], steer_rate: [-1, 1]}, let: {forward: v * cos(phi)},"                  \
    " equations: {x: forward * cos(theta), y: forward * sin(theta),"                               \
    "             theta: v / wheelbase * sin(phi), v: a, phi: steer_rate},"                        \
    " shape: " shape "}"

#define ROUND_CAR CAR_WITH_SHAPE("{type: sphere, radius: 0.3}")
#define BOX_CAR CAR_WITH_SHAPE("{type: box, size: [1.4, 0.7]}")

/* As a textbook has it, with the mass matrix solved by Cramer's rule. */
#define ACROBOT                                                                                    \
    "{name: acrobot,"                                                                              \
    " parameters: {m1: 1, m2: 1, l1: 1, l2: 1, c1: 0.5, c2: 0.5, i1: 0.2, i2: 1, g: 9.8, b: 0.1}," \
    " states: {theta1: angle, theta2: angle, omega1: [-6, 6], omega2: [-6, 6]},"                   \
    " controls: {torque: [-4, 4]},"                                                                \
    " let: {k: m2 * l1 * c2 * cos(theta2), h: m2 * l1 * c2 * sin(theta2),"                         \
    "       m22: i2 + m2 * c2^2, m12: m22 + k, m11: i1 + m1 * c1^2 + m2 * l1^2 + m22 + 2 * k,"     \
    "       g2: m2 * c2 * g * sin(theta1 + theta2),"                                               \
    "       g1: (m1 * c1 + m2 * l1) * g * sin(theta1) + g2,"                                       \
    "       f1: h * omega2 * (2 * omega1 + omega2) - b * omega1 - g1,"                             \
    "       f2: torque - h * omega1^2 - b * omega2 - g2, det: m11 * m22 - m12^2},"                 \
    " equations: {theta1: omega1, theta2: omega2,"                                                 \
    "             omega1: (m22 * f1 - m12 * f2) / det, omega2: (m11 * f2 - m12 * f1) / det},"      \
    " shape: [{type: box, size: [l1, 0.1], center: [0, 0], yaw: theta1 - pi/2, offset: [l1/2, "    \
    "0]},"                                                                                         \
    "         {type: box, size: [l2, 0.1], center: [l1 * sin(theta1), -l1 * cos(theta1)],"         \
    "          yaw: theta1 + theta2 - pi/2, offset: [l2/2, 0]}]}"

#define QUADROTOR                                                                                  \
    "{name: quadrotor, parameters: {m: 1, arm: 0.17, ix: 0.015, iy: 0.015, iz: 0.025,"             \
    " drag: 0.016, r: 0.25, g: 9.81, low: 0, high: 5, top: 4, spin: 6},"                           \
    " states: {x: position, y: position, z: position, q: attitude,"                                \
    "          vx: [-top, top], vy: [-top, top], vz: [-top, top],"                                 \
    "          wx: [-spin, spin], wy: [-spin, spin], wz: [-spin, spin]},"                          \
    " controls: {f1: [low, high], f2: [low, high], f3: [low, high], f4: [low, high]},"             \
    " let: {lift: (f1 + f2 + f3 + f4) / m},"                                                       \
    " equations: {x: vx, y: vy, z: vz, q: [wx, wy, wz], vx: 'world_x(0, 0, lift)',"                \
    "             vy: 'world_y(0, 0, lift)', vz: 'world_z(0, 0, lift) - g',"                       \
    "             wx: (arm * (f2 - f4) + (iy - iz) * wy * wz) / ix,"                               \
    "             wy: (arm * (f3 - f1) + (iz - ix) * wz * wx) / iy,"                               \
    "             wz: (drag * (f1 - f2 + f3 - f4) + (ix - iy) * wx * wy) / iz},"                   \
    " shape: {type: sphere, radius: r}}"

/* A built-in problem with another robot in place of its own. */
#define WITH_ROBOT(problem, robot)                                                                 \
    "{use: " problem ", parameters: null, metric: null, robot: " robot "}"

#endif
