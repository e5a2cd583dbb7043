#include "models/meshes/voxels.h"

#include "core/base/lanes.h"

#include <stdlib.h>

enum { MAX_NODES = 1 << 20, MAX_SIDE_NODES = 1000, MAX_POINTS = 12 << 20, MAX_CORNERS = 32 };

/* What is known of a node. The first two are shifted by an axis, and are of the edge along it. */
enum { CROSSED = 1, ODD = 8, OUTSIDE = 64, QUEUED = 128 };

typedef struct polygon {
    size_t count;
    double at[MAX_CORNERS][3];
} polygon;

/* A cell has the index of its least node. */
typedef struct builder {
    kb_voxels *voxels;
    size_t strides[3], node_count, point_count;
    uint8_t *flags, *votes;
    uint32_t *counts, *queue;
    float (*nearest)[3]; /* for each node, a point of the outer surface */
    kb_vector triangle[3];
    size_t cell[3];
} builder;

static size_t index_of(const builder *b, const size_t node[3])
{
    return node[0] + b->strides[1] * node[1] + b->strides[2] * node[2];
}

static size_t corner_of(const builder *b, size_t cell, size_t corner)
{
    return cell + (corner & 1) + b->strides[1] * (corner >> 1 & 1) + b->strides[2] * (corner >> 2);
}

static kb_vector position_of(const builder *b, size_t node)
{
    const uint32_t row = (uint32_t)node / (uint32_t)b->strides[1];
    const uint32_t layer = row / (uint32_t)b->voxels->size[1];
    return (kb_vector){(double)(node - row * b->strides[1]),
                       (double)(row - layer * b->voxels->size[1]), layer};
}

static unsigned outside_corners(const builder *b, size_t cell)
{
    unsigned count = 0;
    for (size_t corner = 0; corner < 8; corner++)
        count += (b->flags[corner_of(b, cell, corner)] & OUTSIDE) != 0;
    return count;
}

static void store(kb_vector v, float *numbers)
{
    numbers[0] = (float)v.x;
    numbers[1] = (float)v.y;
    numbers[2] = (float)v.z;
}

static kb_vector load(const float *numbers)
{
    return (kb_vector){numbers[0], numbers[1], numbers[2]};
}

static kb_vector nearest_on_triangle(const kb_vector t[3], kb_vector p)
{
    const kb_vector normal = kb_cross(kb_minus(t[1], t[0]), kb_minus(t[2], t[0]));
    const double area = kb_dot(normal, normal);
    kb_vector best = kb_times(kb_dot(kb_minus(p, t[0]), normal) / area, normal);
    double least = INFINITY;
    for (size_t i = 0; i < 3; i++) {
        const kb_vector edge = kb_minus(t[(i + 1) % 3], t[i]), off = kb_minus(p, t[i]);
        if (area > 1e-20 && kb_dot(kb_cross(edge, off), normal) >= 0)
            continue;
        const double share = kb_min(kb_max(kb_dot(off, edge) / kb_dot(edge, edge), 0), 1);
        const kb_vector gap = kb_minus(off, kb_times(share, edge));
        if (kb_dot(gap, gap) < least) {
            least = kb_dot(gap, gap);
            best = gap;
        }
    }
    return kb_minus(p, best);
}

/* While they are being found, the depths are squared distances. */
static bool offer(const builder *b, size_t node, kb_vector position, kb_vector point)
{
    const kb_vector gap = kb_minus(position, point);
    const float squared = (float)kb_dot(gap, gap);
    if (!(squared < 0.998f * b->voxels->depths[node]))
        return false;
    b->voxels->depths[node] = squared;
    store(point, b->nearest[node]);
    return true;
}

/* The first time, the points are only counted. The second, `counts` has where each cell's go. */
static void add_fragment(builder *b, const polygon *p)
{
    const size_t cell = index_of(b, b->cell);
    float(*points)[3] = b->voxels->points;
    for (size_t i = 0; points && i < p->count; i++)
        store(kb_vector_of(p->at[i]), points[b->counts[cell] + i]);
    b->counts[cell] += (uint32_t)p->count;
    b->point_count += p->count;
    if (!points || outside_corners(b, cell) == 0)
        return;
    for (size_t corner = 0; corner < 8; corner++) {
        const kb_vector at = {(double)(b->cell[0] + (corner & 1)),
                              (double)(b->cell[1] + (corner >> 1 & 1)),
                              (double)(b->cell[2] + (corner >> 2))};
        offer(b, corner_of(b, cell, corner), at, nearest_on_triangle(b->triangle, at));
    }
}

/* Cuts a side of a polygon at the far face of the cell along `axis`. Two triangles that share it
 * get the same bits, so no edge of the grid slips between them. A side that an earlier cut made is
 * cut on such an edge. */
static void cut_side(const builder *b, const double *low, const double *high, size_t axis,
                     double *cut)
{
    const double plane = (double)b->cell[axis] + 1;
    const double share = (plane - low[axis]) / (high[axis] - low[axis]);
    for (size_t k = 0; k < 3; k++)
        cut[k] = k == axis ? plane : low[k] + share * (high[k] - low[k]);
    for (size_t k = 0; k < axis && !b->voxels->points; k++) {
        if (low[k] != (double)b->cell[k] || high[k] != low[k])
            continue;
        const size_t along = 3 - axis - k;
        uint8_t *flags =
            &b->flags[index_of(b, (size_t[]){(size_t)cut[0], (size_t)cut[1], (size_t)cut[2]})];
        *flags = (uint8_t)((*flags | CROSSED << along) ^ ODD << along);
    }
}

static void append(polygon *p, const double *corner)
{
    if (p->count < MAX_CORNERS) /* one that is convex has at most 9 */
        memcpy(p->at[p->count++], corner, sizeof *p->at);
}

/* Uses up `whole`. */
/* NOLINTNEXTLINE(misc-no-recursion): once for each axis */
static void slice(builder *b, polygon *whole, size_t axis)
{
    if (axis == 3) {
        add_fragment(b, whole);
        return;
    }
    double least = INFINITY;
    for (size_t i = 0; i < whole->count; i++)
        least = kb_min(least, whole->at[i][axis]);
    for (b->cell[axis] = (size_t)least; whole->count > 0; b->cell[axis]++) {
        polygon parts[2]; /* in the cell, and past it */
        parts[0].count = parts[1].count = 0;
        const double plane = (double)b->cell[axis] + 1;
        for (size_t i = 0; i < whole->count; i++) {
            const double *from = whole->at[i], *to = whole->at[i + 1 < whole->count ? i + 1 : 0];
            const bool past = from[axis] >= plane;
            append(&parts[past], from);
            if (past == (to[axis] >= plane))
                continue;
            double cut[3];
            cut_side(b, past ? to : from, past ? from : to, axis, cut);
            append(&parts[0], cut);
            append(&parts[1], cut);
        }
        slice(b, &parts[0], axis + 1);
        whole->count = parts[1].count;
        memcpy(whole->at, parts[1].at, whole->count * sizeof *whole->at);
    }
}

/* False if that makes too many points. No vertex is left on a face of a cell. */
static bool slice_triangles(builder *b, const kb_mesh *mesh)
{
    b->point_count = 0;
    for (size_t t = 0; t < mesh->triangle_count && b->point_count <= MAX_POINTS; t++) {
        polygon whole;
        whole.count = 3;
        for (size_t c = 0; c < 3; c++) {
            for (size_t k = 0; k < 3; k++) {
                const double x = (mesh->vertices[mesh->triangles[t][c]][k] - b->voxels->origin[k]) /
                                 b->voxels->side;
                whole.at[c][k] = x == (double)(size_t)x ? x + 1e-7 : x;
            }
            b->triangle[c] = kb_vector_of(whole.at[c]);
        }
        slice(b, &whole, 0);
    }
    return b->point_count <= MAX_POINTS;
}

/* Adds to each node's votes 1 for each of its two rays along the axis that crosses an odd number of
 * triangles, and 8 for each that crosses any. Gives whether some line goes in and never out. */
static bool cast_rays(const builder *b, size_t axis)
{
    const size_t stride = b->strides[axis], span = stride * b->voxels->size[axis];
    bool open = false;
    for (size_t block = 0; block < b->node_count; block += span) {
        for (size_t first = block; first < block + stride; first++) {
            int odd[2] = {0}, crossed[2] = {0}; /* behind the node, and in all */
            for (size_t node = first; node < first + span; node += stride) {
                odd[1] ^= (b->flags[node] & ODD << axis) != 0;
                crossed[1] += (b->flags[node] & CROSSED << axis) != 0;
            }
            open = open || odd[1];
            for (size_t node = first; node < first + span; node += stride) {
                b->votes[node] = (uint8_t)(b->votes[node] + odd[0] + (odd[0] ^ odd[1]) +
                                           8 * ((crossed[0] > 0) + (crossed[0] < crossed[1])));
                odd[0] ^= (b->flags[node] & ODD << axis) != 0;
                crossed[0] += (b->flags[node] & CROSSED << axis) != 0;
            }
        }
    }
    return open;
}

/* A step off one face of the grid comes in at another, which is outside too. */
static void flood_outside(const builder *b)
{
    bool open = false;
    for (size_t axis = 0; axis < 3; axis++)
        open = cast_rays(b, axis) || open;
    b->queue[0] = 0;
    b->flags[0] |= OUTSIDE;
    for (size_t head = 0, tail = 1; head < tail; head++) {
        const size_t node = b->queue[head];
        for (size_t way = 0; way < 6; way++) {
            const size_t next = way < 3 ? node + b->strides[way] : node - b->strides[way - 3];
            if (next >= b->node_count || b->flags[next] & OUTSIDE || b->votes[next] % 8 >= 4 ||
                (open && b->votes[next] / 8 >= 5) ||
                b->flags[way < 3 ? node : next] & CROSSED << way % 3)
                continue;
            b->flags[next] |= OUTSIDE;
            b->queue[tail++] = (uint32_t)next;
        }
    }
}

/* Lists the pieces, and leaves in `counts` where the points of their triangles go. Until there is
 * memory for them, it only counts. */
static void list_pieces(builder *b)
{
    kb_voxels *v = b->voxels;
    v->piece_count = b->point_count = 0;
    for (size_t cell = 0; corner_of(b, cell, 7) < b->node_count; cell++) {
        const uint32_t count = b->counts[cell], outside = outside_corners(b, cell);
        if (count == 0 && outside == 8)
            continue;
        const bool whole = count == 0 || outside == 0;
        const size_t first = b->point_count;
        b->point_count += count + (whole ? 0 : 8 - outside);
        if (!v->pieces) {
            v->piece_count++;
            continue;
        }
        kb_piece *piece = &v->pieces[v->piece_count++];
        const kb_vector middle = kb_plus(position_of(b, cell), (kb_vector){0.5, 0.5, 0.5});
        *piece = (kb_piece){.radius = 0.8661f,
                            .first = (uint32_t)first,
                            .count = whole ? 0 : (uint32_t)(b->point_count - first)};
        store(middle, piece->center);
        b->counts[cell] = (uint32_t)first;
        for (size_t corner = 0, at = first + count; outside > 0 && corner < 8; corner++) {
            const size_t node = corner_of(b, cell, corner);
            if (whole) /* it closes a hole */
                offer(b, node, position_of(b, node), middle);
            else if (!(b->flags[node] & OUTSIDE))
                store(position_of(b, node), v->points[at++]);
        }
    }
}

static void bound_piece(const kb_voxels *v, kb_piece *piece)
{
    float(*points)[3] = v->points + piece->first;
    for (size_t k = 0; k < 3; k++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t i = 0; i < piece->count; i++) {
            low = kb_min(low, points[i][k]);
            high = kb_max(high, points[i][k]);
        }
        piece->center[k] = (float)((low + high) / 2);
    }
    double radius = 0;
    for (size_t i = 0; i < piece->count; i++)
        radius = kb_max(radius, kb_norm(kb_minus(load(points[i]), load(piece->center))));
    piece->radius = (float)radius;
}

/* Each node offers its nearest point to its neighbours, until none has a nearer to take. */
static void spread_depths(const builder *b)
{
    float *depths = b->voxels->depths;
    size_t head = 0, tail = 0, waiting = 0;
    for (size_t node = 0; node < b->node_count; node++) {
        if (depths[node] < INFINITY) {
            b->flags[node] |= QUEUED;
            b->queue[waiting++] = (uint32_t)node;
        }
    }
    for (tail = waiting; waiting > 0; waiting--, head = head == b->node_count ? 0 : head + 1) {
        const size_t node = b->queue[head];
        double at[3];
        kb_vector_store(position_of(b, node), at);
        b->flags[node] &= (uint8_t)~QUEUED;
        for (size_t way = 0; way < 6; way++) {
            const size_t axis = way % 3;
            const size_t next = way < 3 ? node + b->strides[axis] : node - b->strides[axis];
            double there[3] = {at[0], at[1], at[2]};
            there[axis] += way < 3 ? 1 : -1;
            if (there[axis] < 0 || there[axis] >= (double)b->voxels->size[axis] ||
                !offer(b, next, kb_vector_of(there), load(b->nearest[node])) ||
                b->flags[next] & QUEUED)
                continue;
            b->flags[next] |= QUEUED;
            b->queue[tail] = (uint32_t)next;
            tail = tail == b->node_count ? 0 : tail + 1;
            waiting++;
        }
    }
    for (size_t node = 0; node < b->node_count; node++)
        depths[node] = b->flags[node] & OUTSIDE ? -sqrtf(depths[node]) : sqrtf(depths[node]);
}

/* Meshes have round sizes, so the grid begins at odd ones. False if it has too many nodes. */
static bool lay_grid(builder *b, const double *min, const double *max)
{
    static const double margins[3] = {1.3183098861, 1.5772156649, 1.4142135623};
    kb_voxels *v = b->voxels;
    b->node_count = 1;
    for (size_t k = 0; k < 3; k++) {
        v->origin[k] = min[k] - margins[k] * v->side;
        v->size[k] = (size_t)kb_min((max[k] - v->origin[k]) / v->side, MAX_SIDE_NODES) + 3;
        b->strides[k] = b->node_count;
        b->node_count *= v->size[k];
        if (v->size[k] > MAX_SIDE_NODES)
            return false;
    }
    return b->node_count <= MAX_NODES;
}

static kb_status build(builder *b, const kb_mesh *mesh, kb_error *error)
{
    kb_voxels *v = b->voxels;
    double min[3], max[3];
    kb_mesh_bounds(mesh, min, max);
    while (!lay_grid(b, min, max))
        v->side *= 1.05;
    b->flags = calloc(b->node_count, sizeof *b->flags);
    b->votes = calloc(b->node_count, sizeof *b->votes);
    b->counts = calloc(b->node_count, sizeof *b->counts);
    b->queue = calloc(b->node_count + 1, sizeof *b->queue);
    b->nearest = calloc(b->node_count, sizeof *b->nearest);
    v->depths = calloc(b->node_count, sizeof *v->depths);
    if (!b->flags || !b->votes || !b->counts || !b->queue || !b->nearest || !v->depths)
        return kb_fail_memory(error);
    while (!slice_triangles(b, mesh)) {
        memset(b->flags, 0, b->node_count * sizeof *b->flags);
        memset(b->counts, 0, b->node_count * sizeof *b->counts);
        v->side *= 2;
        lay_grid(b, min, max);
    }
    flood_outside(b);

    list_pieces(b);
    v->pieces = calloc(v->piece_count + 1, sizeof *v->pieces);
    v->points = calloc(b->point_count + 1, sizeof *v->points);
    if (!v->pieces || !v->points)
        return kb_fail_memory(error);
    for (size_t node = 0; node < b->node_count; node++)
        v->depths[node] = INFINITY;
    list_pieces(b);
    slice_triangles(b, mesh);
    for (kb_piece *piece = v->pieces; piece < v->pieces + v->piece_count; piece++) {
        if (piece->count > 0)
            bound_piece(v, piece);
    }
    spread_depths(b);
    return KB_OK;
}

kb_status kb_voxels_init(kb_voxels *voxels, const kb_mesh *mesh, double side, kb_error *error)
{
    builder b = {.voxels = voxels};
    voxels->side = side;
    const kb_status status = build(&b, mesh, error);
    free(b.flags);
    free(b.votes);
    free(b.counts);
    free(b.queue);
    free(b.nearest);
    return status;
}

void kb_voxels_free(kb_voxels *voxels)
{
    free(voxels->depths);
    free(voxels->pieces);
    free(voxels->points);
}

static double depth_at(const kb_voxels *v, kb_vector point)
{
    double at[3], share[3], beyond = 0;
    size_t node = 0;
    kb_vector_store(point, at);
    for (size_t k = 3; k-- > 0;) {
        const double held = kb_min(kb_max(at[k], 0), (double)v->size[k] - 1.001);
        beyond += fabs(at[k] - held);
        share[k] = held - (int)held;
        node = node * v->size[k] + (size_t)(int)held;
    }
    double layers[2];
    for (size_t z = 0; z < 2; z++) {
        const float *near = v->depths + node + z * v->size[0] * v->size[1],
                    *far = near + v->size[0];
        const double a = near[0] + share[0] * (near[1] - near[0]);
        layers[z] = a + share[1] * (far[0] + share[0] * (far[1] - far[0]) - a);
    }
    return layers[0] + share[2] * (layers[1] - layers[0]) - beyond;
}

/* Depth changes no faster than position, so what is far deeper than the least is stepped over. */
double kb_voxels_depth(const kb_voxels *voxels, const kb_vector ends[2])
{
    const kb_vector span = kb_minus(ends[1], ends[0]);
    const double length = kb_norm(span);
    double least = depth_at(voxels, ends[1]);
    for (double along = 0; along < length;) {
        const double depth = depth_at(voxels, kb_plus(ends[0], kb_times(along / length, span)));
        least = kb_min(least, depth);
        along += kb_max(depth - least, 0.5 + 0.2 * fabs(depth));
    }
    return least;
}
