#include "solve/diagnosis/causes.h"

#include "core/base/array.h"
#include "physics/checker/replay.h"

#include <stdio.h>
#include <stdlib.h>

/* Causes that are listed one by one, at most; the room that is left takes the rest by kind. */
enum { MAX_NAMED = 4 };

static const struct {
    const char *name, *text, *rest;
} kinds[KB_CAUSE_KIND_COUNT] = {
    [KB_CAUSE_BOUND] = {"bound", "pass the limit on ", "pass other limits"},
    [KB_CAUSE_WORLD_EDGE] = {"world_edge", "leave the world", NULL},
    [KB_CAUSE_OBSTACLE] = {"obstacle", "hit ", "hit other obstacles"},
    [KB_CAUSE_GROUND] = {"ground", "hit the ground", "hit the ground elsewhere"},
    [KB_CAUSE_SELF_COLLISION] = {"self_collision", "end in a self-collision of ",
                                 "end in other self-collisions"},
    [KB_CAUSE_TIPPED] = {"tipped", "tip the robot over", NULL},
    [KB_CAUSE_BLOWN_UP] = {"blown_up", "make the simulation blow up", NULL},
    [KB_CAUSE_NEAR_MISS] = {"near_miss",
                            "come too near an obstacle or a bound for the planners' test", NULL},
    [KB_CAUSE_PRUNED] = {"pruned", "are valid, but pruned", NULL},
    [KB_CAUSE_OTHER] = {"other", "fail since the robot ", "fail in other ways"},
};

/* How the checker's reasons begin; the first that fits counts. What the reason is about follows, up
 * to `until`, unless `what` gives it. */
static const struct {
    const char *opening;
    kb_cause_kind kind;
    const char *until, *what, *text;
} reasons[] = {
    {"is out of bounds: its shape", .kind = KB_CAUSE_WORLD_EDGE},
    {"is out of bounds: the terrain", .kind = KB_CAUSE_WORLD_EDGE, .what = "the terrain's data",
     .text = "leave "},
    {"is out of bounds: joint ", .kind = KB_CAUSE_BOUND, .until = " is ",
     .text = "pass the top speed of joint "},
    {"is out of bounds: ", .kind = KB_CAUSE_BOUND, .until = " is "},
    {"is too fast for its curve", .kind = KB_CAUSE_BOUND, .what = "sideways acceleration"},
    {"is too fast", .kind = KB_CAUSE_BOUND, .what = "speed on a slope"},
    {"is on ground that is too steep", .kind = KB_CAUSE_GROUND, .what = "steep or unknown ground",
     .text = "cross "},
    {"is in collision with the ground: link ", .kind = KB_CAUSE_GROUND, .until = " strikes",
     .text = "hit the ground with link "},
    {"is in collision with the ground", .kind = KB_CAUSE_GROUND},
    {"is in collision with ", .kind = KB_CAUSE_OBSTACLE, .until = ","},
    {"is in self-collision: the links ", .kind = KB_CAUSE_SELF_COLLISION, .until = " touch"},
    {"has tipped over", .kind = KB_CAUSE_TIPPED},
    {"has blown up", .kind = KB_CAUSE_BLOWN_UP},
    {"", .kind = KB_CAUSE_OTHER, .until = ":"},
};

const char *kb_cause_kind_name(kb_cause_kind kind)
{
    return kinds[kind].name;
}

static kb_cause plain_cause(kb_cause_kind kind, const char *text, double share)
{
    kb_cause cause = {kind, .share = share};
    snprintf(cause.text, sizeof cause.text, "%s", text ? text : kinds[kind].text);
    return cause;
}

static bool is_position(const kb_problem *problem, const char *name)
{
    for (size_t i = 0; problem->world && i < problem->position_size; i++) {
        if (strcmp(problem->states.coordinates[i].name, name) == 0)
            return true;
    }
    return false;
}

/* The cause behind a reason of kb_replay_fault, with no share. */
static kb_cause cause_of_reason(const kb_problem *problem, const char *reason)
{
    size_t i = 0;
    while (strncmp(reason, reasons[i].opening, strlen(reasons[i].opening)) != 0)
        i++;
    kb_cause cause = {.kind = reasons[i].kind};
    if (reasons[i].until) {
        const char *rest = reason + strlen(reasons[i].opening);
        const char *end = strstr(rest, reasons[i].until);
        snprintf(cause.what, sizeof cause.what, "%.*s",
                 (int)(end ? (size_t)(end - rest) : strlen(rest)), rest);
    } else if (reasons[i].what) {
        snprintf(cause.what, sizeof cause.what, "%s", reasons[i].what);
    }
    if (cause.kind == KB_CAUSE_BOUND && is_position(problem, cause.what))
        return plain_cause(KB_CAUSE_WORLD_EDGE, NULL, 0);
    snprintf(cause.text, sizeof cause.text, "%s%s",
             reasons[i].text ? reasons[i].text : kinds[cause.kind].text, cause.what);
    return cause;
}

static kb_cause examine(kb_replay *replay, const kb_census *census, size_t index)
{
    kb_steering_motion motion;
    kb_error why;
    kb_replay_restart(replay, kb_census_motion(census, index, &motion), census->state_size);
    bool faulty = kb_replay_fault(replay, &why);
    for (size_t i = 0; i < motion.count && !faulty; i++) {
        kb_replay_hold(replay, motion.controls[i], motion.durations[i]);
        while (!faulty && kb_replay_step(replay))
            faulty = kb_replay_fault(replay, &why);
    }
    return faulty ? cause_of_reason(replay->problem, why.message)
                  : plain_cause(KB_CAUSE_NEAR_MISS, NULL, 0);
}

static void add(kb_cause *list, size_t *count, const kb_cause *cause)
{
    size_t i = 0;
    while (i < *count && strcmp(list[i].text, cause->text) != 0)
        i++;
    if (i == *count)
        list[(*count)++] = *cause;
    else
        list[i].share += cause->share;
}

static int by_share(const void *first, const void *second)
{
    const kb_cause *a = first, *b = second;
    return a->share != b->share ? (a->share < b->share ? 1 : -1) : strcmp(a->text, b->text);
}

/* Those that have no place of their own go by kind, and at last together. */
static void summarise(kb_cause *all, size_t count, kb_causes *causes)
{
    bool named[KB_CAUSE_KIND_COUNT] = {0};
    qsort(all, count, sizeof *all, by_share);
    for (size_t i = 0; i < count; i++) {
        kb_cause cause = all[i];
        const kb_cause_kind kind = cause.kind;
        causes->shares[kind] += cause.share;
        if (causes->count >= KB_MAX_CAUSES - 1)
            cause = plain_cause(KB_CAUSE_OTHER, kinds[KB_CAUSE_OTHER].rest, cause.share);
        else if (i >= MAX_NAMED && named[kind])
            cause = plain_cause(kind, kinds[kind].rest, cause.share);
        named[kind] = true;
        add(causes->list, &causes->count, &cause);
    }
    qsort(causes->list, causes->count, sizeof *causes->list, by_share);
}

kb_status kb_find_causes(const kb_problem *problem, const kb_engine *engine,
                         const kb_census *census, uint64_t pruned, kb_causes *causes,
                         kb_error *error)
{
    *causes = (kb_causes){0};
    kb_replay *replay = NULL;
    kb_cause *all = calloc(census->count + 1, sizeof *all);
    const kb_status status =
        all ? engine->create_replay(problem, &replay, error) : kb_fail_memory(error);
    if (status == KB_OK) {
        const double tried = (double)census->tried;
        size_t count = 0;
        if (pruned > 0 && tried > 0)
            all[count++] = plain_cause(KB_CAUSE_PRUNED, NULL, (double)pruned / tried);
        for (size_t i = 0; i < census->count; i++) {
            kb_cause cause = examine(replay, census, i);
            cause.share = (double)census->invalid / tried / (double)census->count;
            add(all, &count, &cause);
        }
        summarise(all, count, causes);
    }
    kb_replay_destroy(replay);
    free(all);
    return status;
}
