/* The clearance of a shape that has a models/equations/ball_tree.h: a part of
 * physics/analytic/lane_step.h. */
#ifndef KB_PHYSICS_ANALYTIC_LANE_BALL_TREE_H
#define KB_PHYSICS_ANALYTIC_LANE_BALL_TREE_H

#include "models/equations/ball_tree.h"

typedef struct ball_search {
    const kb_analytic *analytic;
    const kb_ball_tree *tree;
    const kb_lane *registers; /* after the tape `frames` */
    kb_lane enough;           /* a bound of less is never left coarse */
    kb_lane nearest;          /* so far */
    bool solids;              /* and not the walls, which cost less and so go first */
} ball_search;

KB_INLINE kb_pose place_node(const ball_search *s, const kb_ball_node *node)
{
    const uint32_t *o = s->tree->frames.outputs + (size_t)node->frame * KB_FRAME_TERMS;
    const kb_lane *r = s->registers;
    kb_lane at[3];
    for (size_t axis = 0; axis < 3; axis++, o += 4)
        at[axis] = (r[o[0]] + r[o[1]] * node->center[0]) +
                   (r[o[2]] * node->center[1] + r[o[3]] * node->center[2]);
    return (kb_pose){.x = at[0], .y = at[1], .z = at[2], .cos = kb_splat(1)};
}

/* The grid answers only for balls as small as the shape's own. */
KB_INLINE kb_lane node_to_solids(const kb_analytic *analytic, const kb_ball_node *node,
                                 const kb_pose *pose, unsigned wanted)
{
    const kb_part leaf = {.radius = node->leaf_radius};
    kb_lane distance = kb_part_to_obstacles(&analytic->grid, &leaf, pose, 3, wanted) -
                       (node->radius - leaf.radius);
    for (; analytic->ground.terrain && wanted; wanted &= wanted - 1) {
        const int lane = __builtin_ctz(wanted);
        const double at[3] = {pose->x[lane], pose->y[lane], pose->z[lane]};
        distance[lane] = fmin(distance[lane], kb_terrain_clearance(&analytic->ground, at) -
                                                  (node->radius + analytic->ground.margin));
    }
    return distance;
}

/* A node stands for the balls in it if they could gain little, or are not the nearest. */
static void search_nodes(ball_search *s, uint32_t index, uint32_t end, kb_mask wanted)
{
    for (; index < end; index = s->tree->nodes[index].end) {
        const kb_ball_node *node = &s->tree->nodes[index];
        const kb_pose pose = place_node(s, node);
        const kb_lane needed =
            node->end == index + 1
                ? kb_splat(-INFINITY)
                : kb_min(s->nearest, kb_max(s->enough, kb_splat(node->radius - node->leaf_radius)));
        const kb_part ball = {.radius = node->radius};
        const kb_lane distance = s->solids
                                     ? node_to_solids(s->analytic, node, &pose, kb_bits(wanted))
                                     : kb_part_to_walls(s->analytic->grid.world, &ball, &pose, 3);
        const kb_mask settled = wanted & (distance >= needed);
        s->nearest = kb_select(settled, kb_min(s->nearest, distance), s->nearest);
        if (kb_bits(wanted & ~settled))
            search_nodes(s, index + 1, node->end, wanted & ~settled);
    }
}

/* As kb_clearance, but lower where that is above `travel`. So no step that it lets pass fails. */
static __attribute__((noinline)) kb_lane ball_tree_clearance(const kb_analytic *analytic,
                                                             const kb_ball_tree *tree,
                                                             const kb_lane *state, kb_lane travel,
                                                             unsigned wanted)
{
    kb_lane *registers = KB_TAPE_REGISTERS(&tree->frames, 1);
    memcpy(registers, state, analytic->base.problem->robot->model->state_size * sizeof *state);
    run_tape(&tree->frames, registers);
    kb_mask lanes;
    for (int lane = 0; lane < KB_LANES; lane++)
        lanes[lane] = wanted >> lane & 1 ? -1 : 0;
    ball_search s = {analytic, tree, registers, travel + 2 * KB_SKIN, kb_splat(INFINITY), false};
    search_nodes(&s, 0, (uint32_t)tree->count, lanes);
    s.solids = true;
    search_nodes(&s, 0, (uint32_t)tree->count, lanes);
    return s.nearest - KB_SKIN;
}

#endif
