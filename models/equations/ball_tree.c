#include "models/equations/ball_tree.h"

/* About the middle of their box. Gives the axis along which their centres are furthest apart. */
static size_t enclose(const kb_ball_node *balls, size_t count, kb_ball_node *node)
{
    size_t longest = 0;
    double spans[3];
    for (size_t axis = 0; axis < 3; axis++) {
        double min = INFINITY, max = -INFINITY;
        for (size_t i = 0; i < count; i++) {
            min = fmin(min, balls[i].center[axis]);
            max = fmax(max, balls[i].center[axis]);
        }
        node->center[axis] = (min + max) / 2;
        spans[axis] = max - min;
        longest = spans[axis] > spans[longest] ? axis : longest;
    }
    for (const kb_ball_node *ball = balls; ball < balls + count; ball++) {
        double squares = 0;
        for (size_t axis = 0; axis < 3; axis++) {
            const double gap = ball->center[axis] - node->center[axis];
            squares += gap * gap;
        }
        node->radius = fmax(node->radius, sqrt(squares) + ball->radius);
        node->leaf_radius = fmax(node->leaf_radius, ball->radius);
    }
    return longest;
}

void kb_ball_tree_add(kb_ball_tree *tree, kb_ball_node *balls, size_t count)
{
    if (count == 0)
        return;
    kb_ball_node *node = &tree->nodes[tree->count++];
    *node = (kb_ball_node){.frame = balls->frame};
    const size_t axis = enclose(balls, count, node);
    size_t below = 0;
    for (size_t i = 0; i < count; i++) {
        const kb_ball_node ball = balls[i];
        if (ball.center[axis] < node->center[axis]) {
            balls[i] = balls[below];
            balls[below++] = ball;
        }
    }
    if (count > 1) {
        below += below == 0; /* they have one centre */
        kb_ball_tree_add(tree, balls, below);
        kb_ball_tree_add(tree, balls + below, count - below);
    }
    node->end = (uint32_t)tree->count;
}
