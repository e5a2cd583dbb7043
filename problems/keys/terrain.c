/* A world's terrain: a flat grid or an elevation file, with a slope, noise and craters added. */
#include "core/base/hash.h"
#include "core/base/json.h"
#include "core/geometry/relief.h"
#include "problems/keys/obstacle.h"
#include "problems/keys/world.h"
#include "problems/mesh/read.h"
#include "problems/terrain/elevation.h"
#include "problems/terrain/mesh_top.h"
#include "problems/yaml/named_file.h"
#include "problems/yaml/overrides.h"

#include <stdlib.h>

enum { DEFAULT_CELLS = 128, MAX_OCTAVES = 16, MAX_CRATERS = 10000 };

typedef struct relief {
    double slope[2];
    bool has_noise;
    kb_perlin noise;
    kb_crater *craters;
    size_t crater_count;
} relief;

static kb_status read_noise(const kb_yaml *map, kb_perlin *noise, kb_error *error)
{
    static const char *const known[] = {"seed",    "amplitude",   "wavelength",
                                        "octaves", "persistence", NULL};
    *noise =
        (kb_perlin){.seed = 1, .amplitude = 2, .wavelength = 16, .octaves = 3, .persistence = 0.5};
    KB_TRY(kb_yaml_keys(map, "Perlin noise", known, error));
    KB_TRY(kb_yaml_count(kb_yaml_get(map, "seed"), &noise->seed, error));
    KB_TRY(kb_yaml_metres(kb_yaml_get(map, "amplitude"), 1, &noise->amplitude, error));
    KB_TRY(kb_yaml_not_negative(kb_yaml_get(map, "amplitude"), &noise->amplitude, error));
    KB_TRY(kb_yaml_lengths(kb_yaml_get(map, "wavelength"), 1, &noise->wavelength, error));
    KB_TRY(kb_yaml_count(kb_yaml_get(map, "octaves"), &noise->octaves, error));
    KB_TRY(kb_yaml_not_negative(kb_yaml_get(map, "persistence"), &noise->persistence, error));
    if (noise->wavelength < 1e-3)
        return kb_yaml_fail(kb_yaml_get(map, "wavelength"), error,
                            "wavelength: must be at least 0.001");
    if (noise->octaves < 1 || noise->octaves > MAX_OCTAVES)
        return kb_yaml_fail(kb_yaml_get(map, "octaves"), error, "octaves: must be from 1 to %d",
                            MAX_OCTAVES);
    if (noise->persistence > 1)
        return kb_yaml_fail(kb_yaml_get(map, "persistence"), error,
                            "persistence: must be from 0 to 1");
    return KB_OK;
}

static kb_status read_crater(const kb_yaml *map, kb_crater *crater, kb_error *error)
{
    static const char *const known[] = {"center", "radius", "depth", "rim", NULL};
    KB_TRY(kb_yaml_keys(map, "a crater", known, error));
    KB_TRY(kb_yaml_require_metres(map, "center", "a crater", 2, crater->center, error));
    KB_TRY(kb_yaml_require_lengths(map, "radius", "a crater", 1, &crater->radius, error));
    KB_TRY(kb_yaml_require_metres(map, "depth", "a crater", 1, &crater->depth, error));
    return kb_yaml_metres(kb_yaml_get(map, "rim"), 1, &crater->rim, error);
}

static kb_status read_relief(const kb_yaml *map, kb_document *memory, relief *r, kb_error *error)
{
    const kb_yaml *craters = kb_yaml_get(map, "craters");
    KB_TRY(kb_yaml_metres(kb_yaml_get(map, "slope"), 2, r->slope, error));
    r->has_noise = kb_yaml_get(map, "perlin") != NULL;
    KB_TRY(read_noise(kb_yaml_get(map, "perlin"), &r->noise, error));
    KB_TRY(kb_yaml_expect(craters, KB_YAML_LIST, error));
    if (!craters)
        return KB_OK;
    if (craters->count > MAX_CRATERS)
        return kb_yaml_fail(craters, error, "%zu craters are past the limit of %d", craters->count,
                            MAX_CRATERS);
    r->craters = kb_document_allocate(memory, craters->count, sizeof *r->craters);
    if (!r->craters)
        return kb_fail_memory(error);
    for (; r->crater_count < craters->count; r->crater_count++)
        KB_TRY(read_crater(craters->items[r->crater_count], &r->craters[r->crater_count], error));
    return KB_OK;
}

static void write_relief(const relief *r, kb_text *json)
{
    if (r->slope[0] != 0 || r->slope[1] != 0)
        kb_json_numbers(json, "slope", r->slope, 2);
    if (r->has_noise) {
        kb_json_raw(json, "perlin", "{");
        kb_json_count(json, "seed", r->noise.seed);
        kb_json_number(json, "amplitude", r->noise.amplitude);
        kb_json_number(json, "wavelength", r->noise.wavelength);
        kb_json_count(json, "octaves", r->noise.octaves);
        kb_json_number(json, "persistence", r->noise.persistence);
        kb_json_close(json, "}");
    }
    if (r->crater_count == 0)
        return;
    kb_json_raw(json, "craters", "[");
    for (const kb_crater *crater = r->craters; crater < r->craters + r->crater_count; crater++) {
        kb_json_raw(json, NULL, "{");
        kb_json_numbers(json, "center", crater->center, 2);
        kb_json_number(json, "radius", crater->radius);
        kb_json_number(json, "depth", crater->depth);
        kb_json_number(json, "rim", crater->rim);
        kb_json_close(json, "}");
    }
    kb_json_close(json, "]");
}

static kb_status write_terrain(const kb_elevation *base, const relief *r, kb_document *memory,
                               const char **kept, kb_error *error)
{
    kb_text json = {0};
    kb_json_raw(&json, NULL, "{");
    kb_elevation_write(base, &json);
    write_relief(r, &json);
    kb_json_close(&json, "}");
    return kb_document_keep(memory, &json, kept, error);
}

static void add_relief(const relief *r, kb_terrain *terrain)
{
    for (size_t i = 0; i < terrain->columns * terrain->rows; i++) {
        double at[3];
        kb_terrain_vertex(terrain, i, at);
        double height = at[2] + r->slope[0] * at[0] + r->slope[1] * at[1];
        if (r->has_noise)
            height += kb_perlin_height(&r->noise, at[0], at[1]);
        for (size_t k = 0; k < r->crater_count; k++)
            height += kb_crater_height(&r->craters[k], at[0], at[1]);
        /* One kind of NaN, since the bits are hashed. */
        terrain->heights[i] = isnan(at[2]) ? NAN : (float)height;
    }
    kb_terrain_measure(terrain);
}

/* Keeps a terrain in one block that the problems of a suite share. */
static kb_status share(const kb_problem_reader *in, uint64_t key, const kb_terrain *made,
                       const char *json, kb_error *error)
{
    const size_t size = made->columns * made->rows * sizeof(float);
    kb_shared_terrain *shared =
        kb_files_share(in->files, key, sizeof *shared + size + strlen(json) + 1);
    if (!shared)
        return kb_fail_memory(error);
    shared->json = memcpy((char *)shared->heights + size, json, strlen(json) + 1);
    shared->terrain = *made;
    shared->terrain.heights = memcpy(shared->heights, made->heights, size);
    shared->hash = kb_hash_bytes(made->columns, shared->heights, size);
    shared->hash = kb_hash_bytes(shared->hash, made->origin, sizeof made->origin);
    shared->hash = kb_hash_bytes(shared->hash, made->spacing, sizeof made->spacing);
    in->resolved->sources.terrain = shared;
    return KB_OK;
}

static kb_status check_limits(const kb_terrain *terrain, kb_error *error)
{
    if (terrain->lowest < -KB_MAX_EXTENT / 4 || terrain->highest > KB_MAX_EXTENT / 4)
        return kb_fail(error, KB_BAD_INPUT,
                       "the terrain's heights, from %g to %g m, are past the limit of %g",
                       terrain->lowest, terrain->highest, KB_MAX_EXTENT / 4);
    for (size_t axis = 0; axis < 2; axis++) {
        if (!(terrain->spacing[axis] >= 1e-6))
            return kb_fail(error, KB_BAD_INPUT,
                           "the terrain's cells of %g m are below the limit of 1e-6",
                           terrain->spacing[axis]);
        if (!(fmax(-terrain->origin[axis], kb_terrain_end(terrain, axis)) <= KB_MAX_EXTENT))
            return kb_fail(error, KB_BAD_INPUT, "the terrain reaches past the limit of %g m",
                           KB_MAX_EXTENT);
    }
    return KB_OK;
}

/* Cells of about the size asked for, that span `size` and never fall short of it. */
static kb_status make_flat(const kb_elevation *base, kb_terrain *terrain, kb_error *error)
{
    double cells[2];
    for (size_t axis = 0; axis < 2; axis++) {
        cells[axis] = fmax(round(base->size[axis] / base->cell_size[axis]), 1);
        terrain->origin[axis] = base->origin[axis];
        terrain->spacing[axis] = base->size[axis] / cells[axis];
        if (terrain->spacing[axis] * cells[axis] < base->size[axis])
            terrain->spacing[axis] = nextafter(terrain->spacing[axis], INFINITY);
    }
    kb_raster flat = {0};
    KB_TRY(kb_raster_allocate(&flat, cells[0] + 1, cells[1] + 1, error));
    terrain->columns = flat.columns;
    terrain->rows = flat.rows;
    terrain->heights = flat.values;
    return KB_OK;
}

static kb_status build(const kb_problem_reader *in, uint64_t key, kb_elevation *base,
                       const relief *r, kb_error *error)
{
    kb_terrain made = {0};
    kb_status status = base->path ? kb_elevation_load(base, in->files, &made, error)
                                  : make_flat(base, &made, error);
    if (status == KB_OK) {
        add_relief(r, &made);
        status = check_limits(&made, error);
    }
    const char *json = NULL;
    if (status == KB_OK)
        status = write_terrain(base, r, &in->resolved->memory, &json, error);
    if (status == KB_OK)
        status = share(in, key, &made, json, error);
    free(made.heights);
    return status;
}

/* A grid without a file is as large as the world, unless it says otherwise. */
static kb_status default_grid(const kb_yaml *map, const kb_world *bounds, kb_elevation *base,
                              kb_error *error)
{
    if (base->size[0] == 0 && !bounds)
        return kb_yaml_fail(
            map, error,
            "a terrain needs \"file\" or \"size\", or a world with \"min\" and \"max\"");
    const bool fitted = base->size[0] == 0;
    for (size_t axis = 0; fitted && axis < 2; axis++) {
        if (!kb_yaml_get(map, "origin"))
            base->origin[axis] = bounds->min[axis];
        base->size[axis] = fmin(fmax(bounds->max[axis] - base->origin[axis], 1e-6), KB_MAX_EXTENT);
    }
    if (base->cell_size[0] == 0)
        base->cell_size[0] = base->cell_size[1] =
            fmax(base->size[0], base->size[1]) / DEFAULT_CELLS;
    return KB_OK;
}

static kb_status share_mesh_top(const kb_problem_reader *in, const kb_obstacle *mesh,
                                double cell_size, size_t holes, kb_error *error)
{
    kb_text text = {0};
    const char *json = NULL;
    kb_json_raw(&text, NULL, "{");
    kb_write_mesh_keys(mesh, &text);
    if (cell_size > 0)
        kb_json_number(&text, "cell_size", cell_size);
    kb_json_string(&text, "holes", kb_hole_names[holes]);
    kb_json_close(&text, "}");
    KB_TRY(kb_document_keep(&in->resolved->memory, &text, &json, error));
    const uint64_t key = kb_hash_text(0, json);
    if ((in->resolved->sources.terrain = kb_files_find_shared(in->files, key)))
        return KB_OK;

    const kb_obstacle whole = kb_form_in_space(mesh);
    kb_terrain made = {0};
    kb_status status = kb_sample_mesh_top(&whole, cell_size, holes == 1, &made, error);
    if (status == KB_OK)
        status = check_limits(&made, error);
    if (status == KB_OK)
        status = share(in, key, &made, json, error);
    free(made.heights);
    return status;
}

/* It is read as for a plane, since that spares indexing its triangles. */
static kb_status read_mesh_terrain(const kb_problem_reader *in, const kb_yaml *value,
                                   kb_error *error)
{
    static const char *const known[] = {"file",  "center",    "yaw",   "rpy",     "quaternion",
                                        "scale", "cell_size", "holes", "buffers", NULL};
    const kb_yaml *map = value->kind == KB_YAML_SCALAR ? NULL : value;
    if (!map)
        KB_TRY(kb_yaml_set(&in->resolved->memory, &map, "file", value, error));
    double cell_size = 0;
    size_t holes = 0;
    KB_TRY(kb_yaml_keys(map, "a terrain from a mesh", known, error));
    KB_TRY(kb_yaml_lengths(kb_yaml_get(map, "cell_size"), 1, &cell_size, error));
    KB_TRY(kb_yaml_name(kb_yaml_get(map, "holes"), "choice", "holes", kb_name_in_array,
                        kb_hole_names, &holes, error));
    kb_obstacle mesh = {.kind = KB_MESH};
    kb_status status = kb_read_mesh_keys(in, map, 2, &mesh, error);
    if (status == KB_OK)
        status = kb_yaml_blame(value, share_mesh_top(in, &mesh, cell_size, holes, error), error);
    kb_release_shared(mesh.form);
    if (status == KB_OK)
        in->resolved->world.terrain = &in->resolved->sources.terrain->terrain;
    return status;
}

kb_status kb_read_terrain(const kb_problem_reader *in, const kb_yaml *value, const kb_world *bounds,
                          kb_error *error)
{
    const kb_yaml *file = value->kind == KB_YAML_SCALAR ? value : kb_yaml_get(value, "file");
    if (file && kb_names_a_mesh(file->text))
        return read_mesh_terrain(in, value, error);

    kb_resolved_problem *resolved = in->resolved;
    kb_world_sources *sources = &resolved->sources;
    kb_elevation base = {0};
    relief r = {0};
    KB_TRY(kb_elevation_read(value, &resolved->memory, &base, error));
    KB_TRY(read_relief(value, &resolved->memory, &r, error));
    if (base.path)
        resolved->files[resolved->file_count++] = base.path;
    else
        KB_TRY(default_grid(value, bounds, &base, error));

    const char *given = NULL;
    KB_TRY(write_terrain(&base, &r, &resolved->memory, &given, error));
    const uint64_t key = kb_hash_bytes(0, given, strlen(given));
    sources->terrain = kb_files_find_shared(in->files, key);
    const kb_status status = sources->terrain ? KB_OK : build(in, key, &base, &r, error);
    if (status == KB_BAD_INPUT && base.path)
        KB_TRY(kb_yaml_check_variable(file, error));
    KB_TRY(kb_yaml_blame(value, status, error));
    resolved->world.terrain = &sources->terrain->terrain;
    return KB_OK;
}
