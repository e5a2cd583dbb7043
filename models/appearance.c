#include "models/appearance.h"

#include "core/base/array.h"
#include "core/base/elementary.h"

#define DARK .coloured = true, .colour = {0.2, 0.21, 0.24}
#define PALE .coloured = true, .colour = {0.78, 0.8, 0.84}

kb_visual kb_visual_of_capsule(const kb_capsule *capsule)
{
    const kb_vector along = kb_minus(capsule->ends[1], capsule->ends[0]);
    const double level = kb_norm((kb_vector){along.x, along.y, 0});
    return (kb_visual){
        KB_VISUAL_CAPSULE,
        {capsule->radius, capsule->radius, kb_norm(along) / 2},
        .origin = {kb_plus(capsule->ends[0], kb_times(0.5, along)),
                   kb_compose(kb_turn((kb_vector){0, 0, 1}, kb_atan2(along.y, along.x)),
                              kb_turn((kb_vector){0, 1, 0}, kb_atan2(level, along.z)))}};
}

/* Visits visuals that are given for a robot of radius 1. */
static void list_scaled(const kb_visual *visuals, size_t count, double radius, kb_rotation turn,
                        kb_visual_visitor *visit, void *context)
{
    for (size_t i = 0; i < count; i++) {
        kb_visual visual = visuals[i];
        visual.half = kb_times(radius, visual.half);
        visual.origin =
            (kb_transform){kb_rotate(turn, kb_times(radius, visual.origin.position)), turn};
        visit(context, &visual);
    }
}

/* The rotors in front have the plan's colour. */
static void list_quadrotor(const kb_robot *robot, double first_arm, kb_visual_visitor *visit,
                           void *context)
{
    static const kb_visual body[] = {
        {KB_VISUAL_ELLIPSOID, {0.32, 0.24, 0.15}, DARK},
        {KB_VISUAL_ARROW, {0.22, 0.15, 0.02}, .origin.position = {0.04, 0, 0.15}}};
    const double radius = robot->shape.parts[0].radius;
    list_scaled(body, KB_COUNT(body), radius, (kb_rotation){.w = 1}, visit, context);
    for (int i = 0; i < 4; i++) {
        const double angle = first_arm + i * KB_PI / 2;
        kb_visual arm[] = {
            {KB_VISUAL_BOX, {0.34, 0.045, 0.035}, .origin.position = {0.34, 0, 0}, DARK},
            {KB_VISUAL_CYLINDER, {0.07, 0.07, 0.1}, .origin.position = {0.68, 0, 0.04}, DARK},
            {KB_VISUAL_CYLINDER, {0.3, 0.3, 0.015}, .origin.position = {0.68, 0, 0.11}, PALE}};
        arm[2].coloured = kb_cos(angle) < 0.5;
        list_scaled(arm, KB_COUNT(arm), radius, kb_turn((kb_vector){0, 0, 1}, angle), visit,
                    context);
    }
}

static void list_plus(const kb_robot *robot, kb_visual_visitor *visit, void *context)
{
    list_quadrotor(robot, 0, visit, context);
}

static void list_cross(const kb_robot *robot, kb_visual_visitor *visit, void *context)
{
    list_quadrotor(robot, KB_PI / 4, visit, context);
}

static void list_birotor(const kb_robot *robot, kb_visual_visitor *visit, void *context)
{
    const double x = robot->shape.parts[0].half_length, y = robot->shape.parts[0].half_width;
    visit(context, &(kb_visual){KB_VISUAL_BOX, .half = {0.7 * x, 0.2 * y, 0.2 * y}});
    visit(context, &(kb_visual){KB_VISUAL_ELLIPSOID,
                                {0.3 * x, 0.7 * y, 0.7 * y},
                                .origin.position.y = -0.3 * y});
    for (int side = -1; side <= 1; side += 2) {
        visit(context, &(kb_visual){KB_VISUAL_BOX,
                                    {0.06 * x, 0.5 * y, 0.06 * x},
                                    .origin.position = {0.65 * x * side, 0.3 * y, 0},
                                    DARK});
        visit(context, &(kb_visual){KB_VISUAL_ELLIPSOID,
                                    {0.35 * x, 0.15 * y, 0.35 * x},
                                    .origin.position = {0.65 * x * side, 0.85 * y, 0},
                                    PALE});
    }
    for (size_t i = 1; i < robot->shape.part_count; i++) {
        const kb_part *part = &robot->shape.parts[i];
        visit(context, &(kb_visual){KB_VISUAL_BOX,
                                    {part->half_length, part->half_width, part->half_width},
                                    .body = i});
    }
}

static void list_helicopter(const kb_robot *robot, kb_visual_visitor *visit, void *context)
{
    static const kb_visual visuals[] = {
        {KB_VISUAL_ELLIPSOID, {0.42, 0.17, 0.18}, .origin.position.x = 0.1},
        {KB_VISUAL_ELLIPSOID, {0.45, 0.05, 0.06}, .origin.position = {-0.5, 0, 0.04}},
        {KB_VISUAL_ELLIPSOID, {0.1, 0.015, 0.16}, .origin.position = {-0.88, 0, 0.1}},
        {KB_VISUAL_CYLINDER, {0.03, 0.03, 0.06}, .origin.position.z = 0.22, DARK},
        {KB_VISUAL_BOX, {0.8, 0.03, 0.008}, .origin.position.z = 0.27, DARK},
        {KB_VISUAL_BOX, {0.03, 0.8, 0.008}, .origin.position.z = 0.27, DARK},
        {KB_VISUAL_BOX, {0.3, 0.015, 0.015}, .origin.position = {0.1, 0.15, -0.22}, DARK},
        {KB_VISUAL_BOX, {0.3, 0.015, 0.015}, .origin.position = {0.1, -0.15, -0.22}, DARK}};
    list_scaled(visuals, KB_COUNT(visuals), robot->shape.parts[0].radius, (kb_rotation){.w = 1},
                visit, context);
}

const kb_appearance kb_plus_quadrotor_appearance = {.list_visuals = list_plus},
                    kb_cross_quadrotor_appearance = {.list_visuals = list_cross},
                    kb_birotor_appearance = {.list_visuals = list_birotor},
                    kb_helicopter_appearance = {.list_visuals = list_helicopter};
