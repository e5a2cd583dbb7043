/* A greedy set cover. A capsule whose axis is at least d under the surface, with a radius of
 * d + tolerance, stands out by at most the tolerance. Each leaf is such a capsule: it holds the
 * outermost piece that is left, and a random search makes it hold as many others as it can. */
#include "models/meshes/cover.h"

#include "core/base/floats.h"
#include "core/base/random.h"
#include "models/meshes/voxels.h"

#include <stdlib.h>

enum { SAMPLES = 512, LEAF_TRIALS = 1000, NODE_TRIALS = 300 };

/* In cells: the least tolerance, the error of a depth, and more than that of a float. */
static const double min_tolerance = 2.5, depth_error = 0.2, rounding = 1e-3;

/* Some pieces' centres, each of which stands for `weights` pieces. */
typedef struct sample {
    size_t count;
    float at[3][SAMPLES + KB_FLOATS];
    int32_t weights[SAMPLES + KB_FLOATS];
} sample;

typedef struct fitter {
    kb_voxels voxels;
    double tolerance; /* in cells */
    bool of_balls;
    kb_random random;
    sample sample;

    uint16_t *owners; /* each piece's leaf */
    uint32_t *list;   /* of pieces: first those that are left, and at last all, leaf by leaf */
    size_t leaf_count, starts[KB_COVER_MAX_LEAVES + 1];
    kb_capsule leaves[KB_COVER_MAX_LEAVES];
} fitter;

typedef struct segment {
    kb_vector start, span;
    double inverse; /* of its squared length, or 0 */
} segment;

static segment axis_of(const kb_capsule *capsule)
{
    const kb_vector span = kb_minus(capsule->ends[1], capsule->ends[0]);
    const double squared = kb_dot(span, span);
    return (segment){capsule->ends[0], span, squared > 1e-12 ? 1 / squared : 0};
}

static kb_vector load(const float *point)
{
    return (kb_vector){point[0], point[1], point[2]};
}

static double distance_to(const segment *s, const float *point)
{
    const kb_vector off = kb_minus(load(point), s->start);
    const double t = kb_min(kb_max(kb_dot(off, s->span) * s->inverse, 0), 1);
    return kb_norm(kb_minus(off, kb_times(t, s->span)));
}

/* The least radius, from `radius` up, that holds the piece; or any above `limit` if that is. */
static double radius_for(const fitter *f, const segment *s, const kb_piece *piece, double radius,
                         double limit)
{
    const double middle = distance_to(s, piece->center), furthest = middle + piece->radius;
    if (furthest <= radius || piece->count == 0 || middle - piece->radius > limit)
        return kb_max(radius, furthest);
    for (size_t i = 0; i < piece->count && radius <= limit; i++)
        radius = kb_max(radius, distance_to(s, f->voxels.points[piece->first + i]));
    return radius;
}

static bool holds(const fitter *f, const segment *s, double radius, const kb_piece *piece)
{
    return radius_for(f, s, piece, radius, radius) <= radius;
}

static void add_to_sample(sample *s, const kb_piece *piece, size_t weight)
{
    for (size_t k = 0; k < 3; k++) {
        for (size_t lane = 0; lane < KB_FLOATS; lane++) /* the last register is filled up */
            s->at[k][s->count + lane] = piece->center[k];
    }
    memset(s->weights + s->count, 0, KB_FLOATS * sizeof *s->weights);
    s->weights[s->count++] = (int32_t)weight;
}

/* The weight of the sample within the capsule's radius; and the furthest of it, in `reach`. */
static int32_t weigh_sample(const sample *s, const kb_capsule *capsule, double *reach)
{
    const segment axis = axis_of(capsule);
    const float start[3] = {(float)axis.start.x, (float)axis.start.y, (float)axis.start.z};
    const float span[3] = {(float)axis.span.x, (float)axis.span.y, (float)axis.span.z};
    const float inverse = (float)axis.inverse, limit = (float)(capsule->radius * capsule->radius);
    kb_ints weights = {0};
    kb_floats furthest = {0};
    for (size_t i = 0; i < s->count; i += KB_FLOATS) {
        kb_floats x = kb_floats_load(s->at[0] + i) - start[0];
        kb_floats y = kb_floats_load(s->at[1] + i) - start[1];
        kb_floats z = kb_floats_load(s->at[2] + i) - start[2];
        const kb_floats t = kb_floats_min(
            kb_floats_max((x * span[0] + y * span[1] + z * span[2]) * inverse, kb_floats_splat(0)),
            kb_floats_splat(1));
        x -= t * span[0];
        y -= t * span[1];
        z -= t * span[2];
        const kb_floats squared = x * x + y * y + z * z;
        weights += (squared < limit) & kb_ints_load(s->weights + i);
        furthest = kb_floats_max(furthest, squared);
    }
    int32_t weight = 0;
    for (size_t lane = 0; lane < KB_FLOATS; lane++)
        weight += weights[lane];
    *reach = sqrt((double)-kb_floats_least(-furthest)[0]);
    return weight;
}

/* Moves one end or both, or stretches the axis, by up to `size`; most steps are far shorter. */
static kb_capsule vary(fitter *f, kb_capsule capsule, double size)
{
    const uint64_t bits = kb_random_bits(&f->random), kind = bits & 3, end = bits >> 2 & 1;
    double step[3];
    for (size_t k = 0; k < 3; k++)
        step[k] = kb_random_between(&f->random, -size, size) / (double)(1 << (bits >> 3) % 7);
    const kb_vector span = kb_minus(capsule.ends[end], capsule.ends[!end]);
    const kb_vector move = kind == 1 && kb_norm(span) > 1
                               ? kb_times(2 * step[0] / kb_norm(span), span)
                               : kb_vector_of(step);
    capsule.ends[end] = kb_plus(capsule.ends[end], move);
    if (kind == 0 || f->of_balls)
        capsule.ends[!end] = kb_plus(capsule.ends[!end], move);
    return capsule;
}

/* Half of the sample is near the seed. The inside counts only for a seed that is there. */
static void sample_around(fitter *f, const kb_piece *seed, size_t left)
{
    const double near = 6 * f->tolerance;
    size_t counts[2] = {0}, seen[2] = {0};
    f->sample.count = 0;
    for (size_t pass = 0; pass < 2; pass++) {
        const size_t strides[2] = {counts[0] / (SAMPLES / 2) + 1, counts[1] / (SAMPLES / 2) + 1};
        for (size_t i = 0; i < left; i++) {
            const kb_piece *piece = &f->voxels.pieces[f->list[i]];
            if (piece->count == 0 && seed->count > 0)
                continue;
            const kb_vector off = kb_minus(load(piece->center), load(seed->center));
            const bool far = kb_dot(off, off) > near * near;
            if (pass == 0) {
                counts[far]++;
            } else if (seen[far]-- == 0) {
                seen[far] = strides[far] - 1;
                add_to_sample(&f->sample, piece, strides[far]);
            }
        }
    }
}

static kb_capsule find_leaf(fitter *f, const kb_piece *seed, size_t left)
{
    const double margin = 0.5; /* by which a piece's centre must be inside */
    const size_t *size = f->voxels.size;
    const double stride = (double)(size[0] + size[1] + size[2]) / 10;
    sample_around(f, seed, left);
    kb_capsule best = {{load(seed->center), load(seed->center)}, seed->radius + rounding};
    int32_t most = 0;
    for (size_t trial = 0; trial < LEAF_TRIALS; trial++) {
        kb_capsule tried = trial == 0 ? best : vary(f, best, stride);
        tried.radius = kb_voxels_depth(&f->voxels, tried.ends) + f->tolerance - depth_error;
        const segment axis = axis_of(&tried);
        if (tried.radius <= margin || distance_to(&axis, seed->center) > tried.radius)
            continue;
        double reach;
        const int32_t weight = weigh_sample(
            &f->sample, &(kb_capsule){{tried.ends[0], tried.ends[1]}, tried.radius - margin},
            &reach);
        if (weight >= most && holds(f, &axis, tried.radius, seed)) {
            best = tried;
            most = weight;
        }
    }
    return best;
}

/* The piece of the surface that is furthest from the middle, or else one of the inside. */
static const kb_piece *choose_seed(const fitter *f, size_t left)
{
    const size_t *size = f->voxels.size;
    const kb_vector middle = {(double)size[0] / 2, (double)size[1] / 2, (double)size[2] / 2};
    const kb_piece *seed = &f->voxels.pieces[f->list[0]];
    double furthest = -1;
    for (size_t i = 0; i < left; i++) {
        const kb_piece *piece = &f->voxels.pieces[f->list[i]];
        const kb_vector off = kb_minus(load(piece->center), middle);
        if (piece->count > 0 && kb_dot(off, off) > furthest) {
            furthest = kb_dot(off, off);
            seed = piece;
        }
    }
    return seed;
}

/* False if there are too many. */
static bool find_leaves(fitter *f)
{
    size_t left = f->voxels.piece_count;
    for (size_t i = 0; i < left; i++)
        f->list[i] = (uint32_t)i;
    for (f->leaf_count = 0; left > 0 && f->leaf_count < KB_COVER_MAX_LEAVES; f->leaf_count++) {
        const kb_capsule leaf = f->leaves[f->leaf_count] = find_leaf(f, choose_seed(f, left), left);
        const segment axis = axis_of(&leaf);
        const size_t before = left;
        left = 0;
        for (size_t i = 0; i < before; i++) {
            if (holds(f, &axis, leaf.radius, &f->voxels.pieces[f->list[i]]))
                f->owners[f->list[i]] = (uint16_t)f->leaf_count;
            else
                f->list[left++] = f->list[i];
        }
    }
    return left == 0;
}

/* Gives the leaf's pieces to later ones, if they hold them all; no earlier one does. */
static void hand_over(fitter *f, size_t leaf)
{
    size_t count = 0;
    for (size_t i = 0; i < f->voxels.piece_count; i++) {
        if (f->owners[i] != leaf)
            continue;
        size_t heir = leaf + 1;
        for (; heir < f->leaf_count; heir++) {
            const segment axis = axis_of(&f->leaves[heir]);
            if (holds(f, &axis, f->leaves[heir].radius, &f->voxels.pieces[i]))
                break;
        }
        if (heir == f->leaf_count)
            return;
        f->list[count++] = (uint32_t)heir;
    }
    for (size_t i = 0, moved = 0; moved < count; i++) {
        if (f->owners[i] == leaf)
            f->owners[i] = (uint16_t)f->list[moved++];
    }
}

/* Sorts the pieces by their leaves, and lists the leaves that have any. Gives their number. */
static size_t group_pieces(fitter *f, size_t *leaves)
{
    size_t count = 0, places[KB_COVER_MAX_LEAVES] = {0};
    for (size_t i = 0; i < f->voxels.piece_count; i++)
        places[f->owners[i]]++;
    for (size_t leaf = 0; leaf < f->leaf_count; leaf++) {
        if (places[leaf] > 0)
            leaves[count++] = leaf;
        f->starts[leaf + 1] = f->starts[leaf] + places[leaf];
        places[leaf] = f->starts[leaf];
    }
    for (size_t i = 0; i < f->voxels.piece_count; i++)
        f->list[places[f->owners[i]]++] = (uint32_t)i;
    return count;
}

/* The axis about which the leaves' pieces take the least volume. */
static kb_capsule fit_node(fitter *f, const size_t *leaves, size_t count)
{
    f->sample.count = 0;
    for (const size_t *leaf = leaves; leaf < leaves + count; leaf++) {
        const size_t first = f->starts[*leaf], size = f->starts[*leaf + 1] - first;
        for (size_t i = 0; i < SAMPLES / count; i++) {
            const kb_piece *piece = NULL;
            for (size_t tries = 0; tries < 8 && (!piece || piece->count == 0); tries++)
                piece = &f->voxels.pieces[f->list[first + kb_random_below(&f->random, size)]];
            add_to_sample(&f->sample, piece, 1);
        }
    }
    kb_capsule best = f->leaves[*leaves];
    double least = INFINITY;
    for (size_t trial = 0; trial < NODE_TRIALS; trial++) {
        kb_capsule tried = trial == 0 ? best : vary(f, best, best.radius);
        weigh_sample(&f->sample, &tried, &tried.radius);
        const double r = tried.radius += 1;
        const double volume = r * r * (kb_norm(axis_of(&tried).span) + 4 * r / 3);
        if (volume < least) {
            best = tried;
            least = volume;
        }
    }
    return best;
}

static double middle_of(const fitter *f, size_t leaf, size_t axis)
{
    double middle[3];
    kb_vector_store(kb_plus(f->leaves[leaf].ends[0], f->leaves[leaf].ends[1]), middle);
    return middle[axis];
}

/* Along the axis on which their middles are furthest apart. */
static void sort_leaves(const fitter *f, size_t *leaves, size_t count)
{
    size_t widest = 0;
    double width = 0;
    for (size_t axis = 0; axis < 3; axis++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t i = 0; i < count; i++) {
            low = kb_min(low, middle_of(f, leaves[i], axis));
            high = kb_max(high, middle_of(f, leaves[i], axis));
        }
        widest = high - low > width ? axis : widest;
        width = kb_max(width, high - low);
    }
    for (size_t i = 1; i < count; i++) {
        const size_t leaf = leaves[i];
        size_t at = i;
        for (; at > 0 && middle_of(f, leaves[at - 1], widest) > middle_of(f, leaf, widest); at--)
            leaves[at] = leaves[at - 1];
        leaves[at] = leaf;
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): each call halves the leaves */
static void add_subtree(fitter *f, size_t *leaves, size_t count, kb_cover_node *node)
{
    kb_capsule capsule = count == 1 ? f->leaves[*leaves] : fit_node(f, leaves, count);
    const segment axis = axis_of(&capsule);
    double radius = 0;
    for (const size_t *leaf = leaves; leaf < leaves + count; leaf++) {
        for (size_t i = f->starts[*leaf]; i < f->starts[*leaf + 1]; i++)
            radius = radius_for(f, &axis, &f->voxels.pieces[f->list[i]], radius, INFINITY);
    }
    capsule.radius = (radius + rounding) * f->voxels.side;
    for (size_t end = 0; end < 2; end++)
        capsule.ends[end] =
            kb_plus(kb_vector_of(f->voxels.origin), kb_times(f->voxels.side, capsule.ends[end]));
    *node = (kb_cover_node){capsule, 2 * count - 1};
    if (count == 1)
        return;
    sort_leaves(f, leaves, count);
    add_subtree(f, leaves, count / 2, node + 1);
    add_subtree(f, leaves + count / 2, count - count / 2, node + 1 + node[1].size);
}

static kb_status fit(fitter *f, const kb_mesh *mesh, double tolerance, kb_cover **cover,
                     kb_error *error)
{
    enum { MIN_CELLS = 32 }; /* along the diagonal */
    double min[3], max[3];
    kb_mesh_bounds(mesh, min, max);
    const double diagonal = kb_norm(kb_minus(kb_vector_of(max), kb_vector_of(min)));
    const double side = kb_max(kb_min(tolerance / min_tolerance, diagonal / MIN_CELLS), 1e-6);
    KB_TRY(kb_voxels_init(&f->voxels, mesh, side, error));
    f->owners = calloc(f->voxels.piece_count, sizeof *f->owners);
    f->list = calloc(f->voxels.piece_count, sizeof *f->list);
    if (!f->owners || !f->list)
        return kb_fail_memory(error);

    f->tolerance = kb_min(kb_max(tolerance / f->voxels.side, min_tolerance), MIN_CELLS);
    while (!find_leaves(f))
        f->tolerance *= 1.5;
    for (size_t leaf = 0; leaf < f->leaf_count; leaf++)
        hand_over(f, leaf);
    size_t leaves[KB_COVER_MAX_LEAVES] = {0};
    const size_t count = group_pieces(f, leaves);

    *cover = malloc(sizeof **cover + 2 * count * sizeof *(*cover)->nodes);
    if (!*cover)
        return kb_fail_memory(error);
    **cover = (kb_cover){NULL, tolerance, f->of_balls, f->tolerance * f->voxels.side, count};
    add_subtree(f, leaves, count, (*cover)->nodes);
    return KB_OK;
}

kb_status kb_cover_mesh(kb_mesh_shape *shape, double tolerance, bool of_balls,
                        const kb_cover **cover, kb_error *error)
{
    kb_cover **place = &shape->covers;
    while (*place && ((*place)->asked != tolerance || (*place)->of_balls != of_balls))
        place = &(*place)->next;
    fitter f = {.of_balls = of_balls, .random = kb_random_seeded(0, 0)};
    const kb_status status = *place ? KB_OK : fit(&f, &shape->mesh, tolerance, place, error);
    kb_voxels_free(&f.voxels);
    free(f.owners);
    free(f.list);
    *cover = *place;
    return status;
}

void kb_mesh_shape_free(kb_mesh_shape *shape)
{
    kb_mesh_free(&shape->mesh);
    while (shape->covers) {
        kb_cover *cover = shape->covers;
        shape->covers = cover->next;
        free(cover);
    }
}
