/* Problems with obstacles that move, as the start of a map in YAML. */
#ifndef TESTS_SUPPORT_MOVING_H
#define TESTS_SUPPORT_MOVING_H

/* A disc of radius 0.25 whose controls are its velocity. */
#define PUCK                                                                                       \
    "robot: {name: puck, states: {x: position, y: position}, controls: {u: [-1, 1], v: [-1, 1]}, " \
    "equations: {x: u, y: v}, shape: {type: sphere, radius: 0.25}}, time_step: 0.05, "             \
    "edge_steps: [1, 10]"

/* A door across a corridor is shut for 6 s, and gone a millisecond later. The puck cannot get past
 * x = 1.65 before, and has 1.85 m to go from there. */
#define SHUT_DOOR                                                                                  \
    PUCK ", start: [1, 0.5], goal: {state: {x: 4}, radius: 0.5}, world: {min: [0, 0], max: [5, "   \
         "1], obstacles: [{type: box, size: [0.2, 1], path: [{t: 6, center: [2, 0.5]}, {t: "       \
         "6.001, center: [2, 5]}]}]}"
#define SHUT_DOOR_SECONDS (6 + 1.85)

#endif
