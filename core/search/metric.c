#include "core/search/metric.h"

kb_metric kb_metric_weighted(const kb_space *space, const double *weights)
{
    kb_metric metric = {.size = space->size};
    for (size_t i = 0; i < space->size; i++) {
        metric.weights[i] = weights ? weights[i] : space->coordinates[i].weight;
        metric.kinds[i] = space->coordinates[i].kind;
    }
    return metric;
}

/* How many coordinates share the weight of this one. */
static size_t width_at(const kb_metric *metric, size_t coordinate)
{
    return metric->kinds[coordinate] == KB_ATTITUDE ? 4 : 1;
}

static inline double weighted_difference(const kb_metric *metric, const double *a, const double *b,
                                         size_t i)
{
    const double weight = metric->weights[i];
    if (metric->kinds[i] == KB_LINEAR)
        return weight * (a[i] - b[i]);
    if (metric->kinds[i] == KB_ANGLE)
        return weight * kb_wrap(a[i] - b[i]);
    return weight > 0 ? weight * kb_attitude_angle(a + i, b + i) : 0;
}

static inline double euclidean(const kb_metric *metric, const double *a, const double *b)
{
    double sum = 0;
    for (size_t i = 0; i < metric->size; i += width_at(metric, i)) {
        const double difference = weighted_difference(metric, a, b, i);
        sum += difference * difference;
    }
    return sqrt(sum);
}

static double manhattan(const kb_metric *metric, const double *a, const double *b)
{
    double sum = 0;
    for (size_t i = 0; i < metric->size; i += width_at(metric, i))
        sum += fabs(weighted_difference(metric, a, b, i));
    return sum;
}

static double grouped(const kb_metric *metric, const double *a, const double *b)
{
    double sum = 0, squares = 0;
    for (size_t i = 0; i < metric->size; i += width_at(metric, i)) {
        const double difference = weighted_difference(metric, a, b, i);
        squares += difference * difference;
        if (!(metric->joined >> i & 1)) {
            sum += sqrt(squares);
            squares = 0;
        }
    }
    return sum;
}

/* The state itself, or its projection in `room`, with any cost after it. */
static const double *point_of(const kb_metric *metric, const double *state, double *room)
{
    if (!metric->rule || !metric->rule->project)
        return state;
    metric->rule->project(metric->constants, state, room);
    for (size_t i = metric->size - metric->added_size; i < metric->size; i++)
        room[i] = state[i];
    if (metric->cost_weight > 0)
        room[metric->size] = state[metric->size];
    return room;
}

static double distance_by_rule(const kb_metric *metric, const double *a, const double *b)
{
    double first[KB_MAX_COORDINATES], second[KB_MAX_COORDINATES];
    const kb_metric_rule *rule = metric->rule;
    const double stretch = rule->stretch ? rule->stretch(metric->constants, a, b) : 1;
    a = point_of(metric, a, first);
    b = point_of(metric, b, second);
    if (rule->grouped)
        return stretch * grouped(metric, a, b);
    return stretch * (rule->manhattan ? manhattan(metric, a, b) : euclidean(metric, a, b));
}

double kb_metric_distance(const kb_metric *metric, const double *a, const double *b)
{
    const double distance = metric->rule ? distance_by_rule(metric, a, b) : euclidean(metric, a, b);
    if (metric->cost_weight == 0)
        return distance;
    const double cost = metric->cost_weight * (a[metric->size] - b[metric->size]);
    return sqrt(distance * distance + cost * cost);
}

bool kb_metric_alike(const kb_metric *metric, const double *a, const double *b)
{
    for (size_t i = 0; i < metric->size;) {
        const bool counts = metric->weights[i] != 0 || metric->rule;
        for (const size_t end = i + width_at(metric, i); i < end; i++) {
            if (counts && a[i] != b[i])
                return false;
        }
    }
    return metric->cost_weight == 0 || a[metric->size] == b[metric->size];
}

static void add_axes(kb_key_map *map, const kb_metric *metric, kb_coordinate_kind kind)
{
    for (size_t i = 0; i < metric->size; i += width_at(metric, i)) {
        if (metric->kinds[i] != kind || metric->weights[i] == 0)
            continue;
        for (size_t part = 0; part < width_at(metric, i); part++) {
            map->sources[map->size] = i + part;
            map->scales[map->size++] = metric->weights[i];
        }
    }
}

kb_key_map kb_key_map_of(const kb_metric *metric, const double *origin)
{
    double room[KB_MAX_COORDINATES];
    origin = point_of(metric, origin, room);
    kb_key_map map = {.metric = *metric};
    add_axes(&map, metric, KB_ATTITUDE);
    map.attitude_end = map.size;
    add_axes(&map, metric, KB_LINEAR);
    if (metric->cost_weight > 0) {
        map.sources[map.size] = metric->size;
        map.scales[map.size++] = metric->cost_weight;
    }
    map.straight_end = map.size;
    add_axes(&map, metric, KB_ANGLE);

    if (map.size == 0)
        map.size = map.straight_end = 1; /* with a scale of 0 */
    for (size_t axis = map.attitude_end; axis < map.straight_end; axis++)
        map.origin[axis] = origin[map.sources[axis]];
    if (map.attitude_end > 0) {
        const double weight = map.scales[0];
        map.curvature = (float)kb_min(1 / (48 * weight * weight), KB_MAX_KEY);
    }
    /* With a cost or an attitude, the Euclidean norm serves: it is never the greater. */
    map.manhattan = metric->rule && metric->rule->manhattan && metric->cost_weight == 0 &&
                    map.attitude_end == 0;
    return map;
}

/* Clamping brings no two keys further apart, and keeps their squares finite. */
static float clamped(double key)
{
    return (float)kb_min(kb_max(key, -KB_MAX_KEY), KB_MAX_KEY);
}

void kb_key_of(const kb_key_map *map, const double *state, float *key)
{
    double room[KB_MAX_COORDINATES];
    state = point_of(&map->metric, state, room);
    size_t axis = map->attitude_end;
    for (; axis < map->straight_end; axis++)
        key[axis] = clamped((state[map->sources[axis]] - map->origin[axis]) * map->scales[axis]);
    for (; axis < map->size; axis++)
        key[axis] = clamped(kb_wrap(state[map->sources[axis]]) * map->scales[axis]);
    if (map->attitude_end == 0)
        return;

    /* Of q and −q, the one with w ≥ 0. Rescaling can only shorten what kb_attitude_angle gives. */
    const double *q = state + map->sources[0];
    const double norm = sqrt((q[0] * q[0] + q[1] * q[1]) + (q[2] * q[2] + q[3] * q[3]));
    const double scale = copysign(2 * map->scales[0] / norm, q[0]);
    for (size_t i = 0; i < 4; i++)
        key[i] = clamped(q[i] * scale);
}

void kb_probe_of(const kb_key_map *map, const double *state, kb_probe *probe)
{
    const size_t last_block = (map->size - 1) / KB_KEY_BLOCK * KB_KEY_BLOCK;
    memset(probe->key + last_block, 0, KB_KEY_BLOCK * sizeof(float));
    memset(probe->image + last_block, 0, KB_KEY_BLOCK * sizeof(float));
    kb_key_of(map, state, probe->key);

    /* A float is off by 2⁻²⁴ of its size, and a key that matters is no larger than the probe's by
     * more than their distance. The lower limit keeps squares from underflowing. */
    double magnitude = 0x1p-20;
    size_t axis = 0;
    for (; axis < map->attitude_end; axis++) {
        probe->image[axis] = -probe->key[axis];
        magnitude += map->scales[axis];
    }
    for (; axis < map->straight_end; axis++) {
        probe->image[axis] = probe->key[axis];
        magnitude += fabsf(probe->key[axis]);
    }
    for (; axis < map->size; axis++) {
        const double turn = 2 * KB_PI * map->scales[axis];
        probe->image[axis] = clamped(probe->key[axis] - copysign(turn, probe->key[axis]));
        magnitude += fabs(turn);
    }
    probe->error = magnitude * 0x1p-21;

    const kb_metric *metric = &map->metric;
    probe->scale = 1 + 0x1p-17;
    if (metric->rule && metric->rule->stretch && metric->cost_weight == 0)
        probe->scale /= metric->rule->stretch(metric->constants, state, NULL);
}

float kb_key_map_diagonal(const kb_key_map *map)
{
    if (map->manhattan)
        return (float)map->size;
    /* An arc grows at most √2 times as fast as its chord. */
    return sqrtf((float)(map->size + map->attitude_end));
}
