#include "models/equations/intervals.h"

#include <stdlib.h>

#define times kb_bound_product
#define size_of kb_interval_size

static const kb_interval anything = {-INFINITY, INFINITY, INFINITY};

static double least_size(kb_interval x)
{
    return kb_max(kb_max(x.min, -x.max), 0);
}

static kb_interval product(kb_interval a, kb_interval b)
{
    const double p = times(a.min, b.min), q = times(a.min, b.max);
    const double r = times(a.max, b.min), s = times(a.max, b.max);
    return (kb_interval){kb_min(kb_min(p, q), kb_min(r, s)), kb_max(kb_max(p, q), kb_max(r, s)),
                         times(a.change, size_of(b)) + times(b.change, size_of(a))};
}

static kb_interval magnitude(kb_interval a)
{
    return (kb_interval){least_size(a), size_of(a), a.change};
}

static kb_interval reciprocal(kb_interval a)
{
    const double least = least_size(a);
    return least > 0 ? (kb_interval){1 / a.max, 1 / a.min, times(a.change, 1 / (least * least))}
                     : anything;
}

/* Of the cosine of the angle less `lag`. */
static kb_interval wave(kb_interval angle, double lag)
{
    const double first = angle.min - lag, last = angle.max - lag;
    if (!(size_of(angle) < 1e6))
        return (kb_interval){-1, 1, 0};
    const bool crest = floor(last / (2 * KB_PI)) >= first / (2 * KB_PI);
    const bool trough = floor(last / (2 * KB_PI) - 0.5) >= first / (2 * KB_PI) - 0.5;
    const double a = kb_cos(first), b = kb_cos(last);
    return (kb_interval){trough ? -1 : kb_min(a, b), crest ? 1 : kb_max(a, b), 0};
}

static kb_interval sinusoid(kb_interval angle, double lag)
{
    kb_interval value = wave(angle, lag);
    if (angle.change > 0)
        value.change = times(angle.change, size_of(wave(angle, lag + KB_PI / 2)));
    return value;
}

static kb_interval exponential(kb_interval a, double less)
{
    const double max = kb_lane_exp(a.max);
    return (kb_interval){kb_lane_exp(a.min) - less, max - less, times(a.change, max)};
}

static kb_interval logarithm(kb_interval a)
{
    const double min = kb_max(a.min, 0);
    return (kb_interval){kb_lane_log(min), kb_lane_log(a.max), times(a.change, 1 / min)};
}

static kb_interval power(kb_interval a, kb_interval b)
{
    kb_interval value = exponential(product(b, logarithm(magnitude(a))), 0);
    if (a.min < 0 && (b.min != b.max || b.min != floor(b.min)))
        value.change = INFINITY; /* it may stop being a number */
    else if (b.min == b.max && b.min >= 1)
        value.change = times(a.change, b.min * kb_lane_pow(size_of(a), b.min - 1));
    value.min = a.min < 0 ? -value.max : value.min;
    return value;
}

static kb_interval bearing(kb_interval y, kb_interval x)
{
    const double near_x = least_size(x), near_y = least_size(y);
    if (x.min <= 0 && near_y == 0)
        return (kb_interval){-KB_PI, KB_PI, INFINITY};
    kb_interval angle = {KB_PI, -KB_PI,
                         (x.change + y.change) / sqrt(near_x * near_x + near_y * near_y)};
    for (int corner = 0; corner < 4; corner++) {
        const double at = kb_lane_atan2(corner & 1 ? y.min : y.max, corner & 2 ? x.min : x.max);
        angle.min = kb_min(angle.min, isnan(at) ? -KB_PI : at);
        angle.max = kb_max(angle.max, isnan(at) ? KB_PI : at);
    }
    return angle;
}

/* Of something that moves only by jumps. */
static kb_interval stepped(double min, double max)
{
    return (kb_interval){min, max, min == max ? 0 : INFINITY};
}

static kb_interval choice(kb_interval condition, kb_interval a, kb_interval b)
{
    if (least_size(condition) > 0)
        return a;
    if (size_of(condition) == 0)
        return b;
    return (kb_interval){kb_min(a.min, b.min), kb_max(a.max, b.max),
                         condition.change > 0 ? INFINITY : kb_max(a.change, b.change)};
}

static kb_interval apply(const kb_term_def *def, kb_interval a, kb_interval b, kb_interval c)
{
    const double faster = kb_max(a.change, b.change);
    switch (def->operation) {
    case KB_OP_ADD:
        return (kb_interval){a.min + b.min, a.max + b.max, a.change + b.change};
    case KB_OP_SUBTRACT:
        return (kb_interval){a.min - b.max, a.max - b.min, a.change + b.change};
    case KB_OP_MULTIPLY:
        return def->operands[0] == def->operands[1] ? product(magnitude(a), magnitude(a))
                                                    : product(a, b);
    case KB_OP_DIVIDE:
        return product(a, reciprocal(b));
    case KB_OP_NEGATE:
        return (kb_interval){-a.max, -a.min, a.change};
    case KB_OP_ABS:
        return magnitude(a);
    case KB_OP_SQRT:
        a.min = sqrt(kb_max(a.min, 0));
        return (kb_interval){a.min, sqrt(a.max), times(a.change, 0.5 / a.min)};
    case KB_OP_MIN:
        return (kb_interval){kb_min(a.min, b.min), kb_min(a.max, b.max), faster};
    case KB_OP_MAX:
        return (kb_interval){kb_max(a.min, b.min), kb_max(a.max, b.max), faster};
    /* These three are false of NaN, which an interval does not rule out. */
    case KB_OP_LESS:
        return (kb_interval){0, a.min < b.max, a.max < b.min || a.min >= b.max ? 0 : INFINITY};
    case KB_OP_AT_MOST:
        return (kb_interval){0, a.min <= b.max, a.max <= b.min || a.min > b.max ? 0 : INFINITY};
    case KB_OP_EQUAL:
        return stepped(0, a.min <= b.max && b.min <= a.max);
    case KB_OP_WHERE:
        return choice(a, b, c);
    case KB_OP_WRAP:
        return size_of(a) < KB_PI ? a : stepped(-KB_PI, KB_PI);
    case KB_OP_SIN:
        return sinusoid(a, KB_PI / 2);
    case KB_OP_COS:
        return sinusoid(a, 0);
    case KB_OP_FLOOR:
        return stepped(floor(a.min), floor(a.max));
    case KB_OP_ROUND:
        return stepped(kb_lane_round(a.min), kb_lane_round(a.max));
    case KB_OP_MOD:
        return stepped(kb_min(b.min, 0), kb_max(b.max, 0));
    case KB_OP_EXP:
        return exponential(a, 0);
    case KB_OP_EXPM1:
        return exponential(a, 1);
    case KB_OP_TANH:
        return (kb_interval){kb_lane_tanh(a.min), kb_lane_tanh(a.max), a.change};
    case KB_OP_LOG:
        return logarithm(a);
    case KB_OP_POW:
        return power(a, b);
    case KB_OP_ATAN2:
        return bearing(a, b);
    default:
        return (kb_interval){def->value, def->value, 0};
    }
}

void kb_intervals_of(const kb_graph *graph, const kb_interval *inputs, kb_interval *terms)
{
    terms[KB_ZERO_TERM] = (kb_interval){0};
    for (size_t term = 1; term < graph->count; term++) {
        const kb_term_def *def = &graph->terms[term];
        if (def->operation == KB_OP_INPUT) {
            terms[term] = inputs[(size_t)def->value];
            continue;
        }
        const kb_term *o = def->operands;
        const kb_interval a = terms[o[0]], b = terms[o[1]], c = terms[o[2]];
        kb_interval own = apply(def, a, b, c);
        if (!(own.min <= own.max && own.change >= 0))
            own = anything;
        if (a.change == 0 && b.change == 0 && c.change == 0)
            own.change = 0;
        terms[term] = own;
    }
}

/* Stored runs depend on these two, through the bounds that they give. */
enum { MAX_BOXES = 256, EFFORT = 100000 /* terms evaluated */ };

typedef struct box {
    kb_interval inputs[KB_MAX_INPUTS];
    double bound;
} box;

typedef struct search {
    kb_graph graph; /* with the roots' terms alone */
    kb_term *roots;
    size_t root_count;
    kb_interval *terms, *of_roots;
    kb_interval_measure *measure;
    const void *context;
    const kb_interval *whole;
    uint64_t divisible; /* inputs */
} search;

static void measure_box(const search *s, box *b)
{
    kb_intervals_of(&s->graph, b->inputs, s->terms);
    for (size_t i = 0; i < s->root_count; i++)
        s->of_roots[i] = s->terms[s->roots[i]];
    b->bound = s->measure(s->context, s->of_roots);
}

/* Along the input that lowers the bound most; if none does, along the one that is least divided. */
static void halve(const search *s, box *first, box *second)
{
    const box parent = *first;
    double best_bound = INFINITY, best_share = 0;
    for (uint64_t left = s->divisible; left; left &= left - 1) {
        const int i = __builtin_ctzll(left);
        const kb_interval *own = &parent.inputs[i];
        box low = parent, high = parent;
        low.inputs[i].max = high.inputs[i].min = (own->min + own->max) / 2;
        measure_box(s, &low);
        measure_box(s, &high);
        const double bound = kb_max(low.bound, high.bound);
        const double share = (own->max - own->min) / (s->whole[i].max - s->whole[i].min);
        if (bound < best_bound || (bound == best_bound && share >= best_share)) {
            best_bound = bound;
            best_share = share;
            *first = low;
            *second = high;
        }
    }
}

static double branch_and_bound(search *s, box *boxes)
{
    size_t cost = 0;
    for (size_t i = 0; i < s->root_count; i++)
        s->divisible |= s->graph.terms[s->roots[i]].inputs;
    for (size_t i = 0; i < KB_MAX_INPUTS; i++) {
        if (!(s->whole[i].min < s->whole[i].max && size_of(s->whole[i]) < INFINITY))
            s->divisible &= ~((uint64_t)1 << i);
        cost += (s->divisible >> i & 1) * 2 * s->graph.count;
    }
    memcpy(boxes->inputs, s->whole, sizeof boxes->inputs);
    measure_box(s, boxes);
    box *highest = boxes;
    for (size_t count = 1; cost > 0 && count < MAX_BOXES && count * cost <= EFFORT; count++) {
        halve(s, highest, &boxes[count]);
        highest = boxes;
        for (box *b = boxes; b <= boxes + count; b++)
            highest = b->bound > highest->bound ? b : highest;
    }
    return highest->bound;
}

kb_status kb_intervals_maximize(const kb_graph *graph, const kb_term *roots, size_t count,
                                const kb_interval inputs[KB_MAX_INPUTS],
                                kb_interval_measure *measure, const void *context, double *bound,
                                kb_error *error)
{
    search s = {.roots = calloc(count, sizeof *s.roots),
                .root_count = count,
                .terms = calloc(graph->count, sizeof *s.terms),
                .of_roots = calloc(count, sizeof *s.of_roots),
                .measure = measure,
                .context = context,
                .whole = inputs};
    box *boxes = calloc(MAX_BOXES, sizeof *boxes);
    bool ready =
        kb_graph_init(&s.graph, error) == KB_OK && s.roots && s.terms && s.of_roots && boxes;
    if (ready)
        kb_graph_copy(&s.graph, graph, NULL, roots, count, s.roots);
    ready = ready && !s.graph.failed;
    if (ready)
        *bound = branch_and_bound(&s, boxes);
    kb_graph_free(&s.graph);
    free(s.roots);
    free(s.terms);
    free(s.of_roots);
    free(boxes);
    return ready ? KB_OK : kb_fail_memory(error);
}
