#include "solve/init/draft.h"

#include "core/base/json.h"
#include "problems/files/scalars.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *kb_draft_text(kb_draft *d, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = NULL;
    const char *kept = vasprintf(&text, format, arguments) < 0
                           ? text = NULL
                           : kb_document_printf(&d->memory, "%s", text);
    va_end(arguments);
    free(text);
    d->failed |= !kept;
    return kept ? kept : "";
}

const char *kb_draft_quote(kb_draft *d, const char *text)
{
    static const char plain[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_./-";
    if (*text && *text != '-' && !text[strspn(text, plain)] && kb_compare_names(text, "null") != 0)
        return text;
    kb_text quoted = {0};
    kb_text_printf(&quoted, "\"");
    for (const char *end = text + strlen(text); text < end;) {
        const kb_character c = kb_take_character(&text, end);
        if (c.code == 0x2028 || c.code == 0x2029) /* YAML's own line ends */
            kb_text_printf(&quoted, "\\u%x", (unsigned)c.code);
        else if (!kb_escape_control(&quoted, c))
            kb_text_printf(&quoted, "%s%.*s", c.code == '"' || c.code == '\\' ? "\\" : "",
                           (int)c.size, c.bytes);
    }
    d->failed |= quoted.failed;
    const char *kept = kb_draft_text(d, "%s\"", kb_text_string(&quoted));
    kb_text_free(&quoted);
    return kept;
}

const char *kb_draft_joint(kb_draft *d, size_t link)
{
    return kb_draft_quote(d, kb_anatomy_joint(&d->a, link)->name);
}

const char *kb_draft_link(kb_draft *d, size_t link)
{
    return kb_draft_quote(d, d->a.urdf->links[link].name);
}

double kb_roughly(double value)
{
    char text[32];
    snprintf(text, sizeof text, "%.3g", value);
    return fabs(value) < 1e-12 ? 0 : strtod(text, NULL);
}

void kb_draft_locked(kb_draft *d)
{
    const char *heading = "  locked:   # to move one, take it out and give it a control\n";
    for (size_t i = 1; i < d->a.count; i++) {
        const kb_urdf_joint *joint = kb_anatomy_joint(&d->a, i);
        if (d->roles[i] || !kb_joint_moves(joint) || joint->mimics)
            continue;
        d->roles[i] = "locked";
        kb_text_printf(&d->robot, "%s    %s: %s\n", heading, kb_draft_joint(d, i),
                       kb_exact(d->a.positions[i]).text);
        heading = "";
    }
}

void kb_draft_ground_links(kb_draft *d, const bool *grips)
{
    kb_text_printf(&d->robot,
                   "  ground_links:   # the lowest links, each with a guess of its friction\n");
    for (size_t i = 0; i < d->a.count; i++) {
        if (d->grounded[i])
            kb_text_printf(&d->robot, "    %s: %s\n", kb_draft_link(d, i),
                           !grips || grips[i] ? "0.8" : "0   # it slides, as a caster rolls");
    }
}

void kb_draft_inertias(kb_draft *d)
{
    for (size_t i = 0; i < d->a.count; i++) {
        const kb_urdf_link *link = &d->a.urdf->links[i];
        if (link->mass > 0 && link->shape_count > 0 &&
            link->inertia[0][0] + link->inertia[1][1] + link->inertia[2][2] == 0) {
            kb_text_printf(&d->robot, "  inertia: fill   # from the shapes, since %s has none\n",
                           kb_draft_link(d, i));
            return;
        }
    }
}

double kb_draft_effort(const kb_urdf_joint *joint, double needed)
{
    return joint->effort < 1e9 && joint->effort >= needed / 3 ? joint->effort
                                                              : kb_roughly(fmax(needed, 1e-3));
}

size_t kb_draft_base(const kb_draft *d)
{
    return d->a.count > 1 && kb_anatomy_joint(&d->a, 1)->type == KB_URDF_FLOATING;
}

void kb_draft_journey(kb_draft *d, const kb_journey *journey, const char *more_start)
{
    const kb_vector way = kb_times(d->share, journey->way);
    const double size = kb_subtree_size(&d->a, kb_draft_base(d));
    const double margin = 0.3 * kb_norm(way) + 1.5 * size;
    const kb_vector start =
        d->actuated ? d->a.poses[1].position : (kb_vector){0, 0, journey->height};
    d->travels = true;
    const kb_vector goal = kb_plus(start, way);
    kb_text_printf(
        &d->task,
        "world:   # samples are drawn from this box, and the robot stays inside it\n"
        "  min: [%g, %g, %g]\n  max: [%g, %g, %g]\n"
        "  # obstacles: [{type: box, center: [%g, %g], size: [%g, %g]}]\n",
        kb_roughly(fmin(start.x, goal.x) - margin), kb_roughly(fmin(start.y, goal.y) - margin),
        kb_roughly(d->actuated      ? fmin(start.z - 1.5 * size, 0)
                   : journey->flies ? 0
                                    : fmin(start.z, 0) - 0.1 * size),
        kb_roughly(fmax(start.x, goal.x) + margin), kb_roughly(fmax(start.y, goal.y) + margin),
        kb_roughly(fmax(start.z, goal.z) + margin), kb_roughly((start.x + goal.x) / 2),
        kb_roughly((start.y + goal.y) / 2), kb_roughly(size / 2), kb_roughly(size / 2));
    if (d->actuated)
        kb_text_printf(&d->task, "start: {}   # as the file has it\n");
    else
        kb_text_printf(&d->task, "start:\n  x: 0\n  y: 0\n  z: %g\n%s",
                       round(1e3 * start.z) / 1e3 + 0.0, more_start);
    kb_text_printf(&d->task, "goal: {state: {x: %g, y: %g%s}, radius: %g}\n", kb_roughly(goal.x),
                   kb_roughly(goal.y),
                   journey->names_height ? kb_draft_text(d, ", z: %g", kb_roughly(goal.z)) : "",
                   kb_roughly(fmin(journey->radius, 0.4 * kb_norm(way))));
}
