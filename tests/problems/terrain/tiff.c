#include "problems/terrain/elevation.h"
#include "support/sandbox.h"
#include "support/stored_rows.h"
#include "support/worlds.h"

#include <criterion/criterion.h>
#include <sqlite3.h>
#include <tiffio.h>

TestSuite(geotiff, .init = sandbox_enter, .fini = sandbox_leave);

/* Neither tiles nor strips fit these evenly. */
enum { COLUMNS = 37, ROWS = 21, TILE = 16, STRIP = 4 };

typedef struct recipe {
    uint16_t format, bits, compression, predictor;
    bool tiled;
    const char *mode; /* of TIFFOpen */
    const char *no_data, *metadata;
    double scale[3], tie[6], matrix[16];
    uint16_t keys[3][2];
} recipe;

static double value_of(const recipe *r, size_t column, size_t row)
{
    return (double)(column + 4 * row) + (r->format == SAMPLEFORMAT_UINT ? 100 : -50);
}

static void store(const recipe *r, void *samples, size_t i, double value)
{
    if (r->format == SAMPLEFORMAT_IEEEFP && r->bits == 32)
        ((float *)samples)[i] = (float)value;
    else if (r->format == SAMPLEFORMAT_IEEEFP)
        ((double *)samples)[i] = value;
    else if (r->bits == 8)
        ((uint8_t *)samples)[i] = (uint8_t)(int)value;
    else if (r->bits == 16)
        ((uint16_t *)samples)[i] = (uint16_t)(int)value;
    else
        ((uint32_t *)samples)[i] = (uint32_t)(int)value;
}

static void write_geography(TIFF *tiff, const recipe *r)
{
    static const TIFFFieldInfo fields[] = {
        {33550, -1, -1, TIFF_DOUBLE, FIELD_CUSTOM, 1, 1, "scale"},
        {33922, -1, -1, TIFF_DOUBLE, FIELD_CUSTOM, 1, 1, "tie"},
        {34264, -1, -1, TIFF_DOUBLE, FIELD_CUSTOM, 1, 1, "matrix"},
        {34735, -1, -1, TIFF_SHORT, FIELD_CUSTOM, 1, 1, "keys"},
        {42112, -1, -1, TIFF_ASCII, FIELD_CUSTOM, 1, 0, "metadata"},
        {42113, -1, -1, TIFF_ASCII, FIELD_CUSTOM, 1, 0, "no data"},
    };
    TIFFMergeFieldInfo(tiff, fields, 6);
    uint16_t keys[16] = {1, 1, 0, 3};
    for (size_t i = 0; i < 3; i++)
        memcpy(keys + 4 + 4 * i, (uint16_t[]){r->keys[i][0], 0, 1, r->keys[i][1]}, 8);
    TIFFSetField(tiff, 34735, 16, keys);
    if (r->scale[0] != 0) {
        TIFFSetField(tiff, 33550, 3, r->scale);
        TIFFSetField(tiff, 33922, 6, r->tie);
    }
    if (r->matrix[0] != 0)
        TIFFSetField(tiff, 34264, 16, r->matrix);
    if (r->metadata)
        TIFFSetField(tiff, 42112, r->metadata);
    if (r->no_data)
        TIFFSetField(tiff, 42113, r->no_data);
}

static void write_samples(TIFF *tiff, const recipe *r)
{
    const size_t width = r->tiled ? TILE : COLUMNS, height = r->tiled ? TILE : STRIP;
    double samples[TILE * TILE];
    uint32_t index = 0;
    for (size_t top = 0; top < ROWS; top += height) {
        for (size_t left = 0; left < COLUMNS; left += width, index++) {
            const size_t count = width * (r->tiled || top + height <= ROWS ? height : ROWS - top);
            for (size_t i = 0; i < count; i++)
                store(r, samples, i, value_of(r, left + i % width, top + i / width));
            cr_assert_gt((r->tiled ? TIFFWriteEncodedTile : TIFFWriteEncodedStrip)(
                             tiff, index, samples, (tmsize_t)(count * r->bits / 8)),
                         0);
        }
    }
}

static void write_tiff(recipe r)
{
    if (r.format == 0) {
        r.format = SAMPLEFORMAT_INT;
        r.bits = 16;
    }
    TIFF *tiff = TIFFOpen("t.tif", r.mode ? r.mode : "w");
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, COLUMNS);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, ROWS);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, r.bits);
    TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, r.format);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    TIFFSetField(tiff, TIFFTAG_COMPRESSION, r.compression ? r.compression : COMPRESSION_NONE);
    if (r.predictor)
        TIFFSetField(tiff, TIFFTAG_PREDICTOR, r.predictor);
    TIFFSetField(tiff, r.tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, r.tiled ? TILE : STRIP);
    if (r.tiled)
        TIFFSetField(tiff, TIFFTAG_TILEWIDTH, TILE);
    write_geography(tiff, &r);
    write_samples(tiff, &r);
    TIFFClose(tiff);
}

Test(geotiff, davos_has_its_published_size_and_heights)
{
    const kb_terrain *t = test_terrain(test_data("terrain/davos/davosdorf.tif"));
    cr_assert(t->columns == 559 && t->rows == 495 && t->unknown_count == 0);
    cr_assert(t->spacing[0] == 10 && t->spacing[1] == 10);
    cr_assert_float_eq(t->lowest, 1535.92, 0.005);
    cr_assert_float_eq(t->highest, 2843.08, 0.005);
}

Test(geotiff, every_sample_type_layout_and_compression_gives_the_same_heights)
{
    static const recipe recipes[] = {
        {SAMPLEFORMAT_UINT, 8, COMPRESSION_PACKBITS},
        {SAMPLEFORMAT_INT, 8, .tiled = true},
        {SAMPLEFORMAT_UINT, 16, COMPRESSION_LZW, PREDICTOR_HORIZONTAL, .mode = "wb"},
        {SAMPLEFORMAT_INT, 16, COMPRESSION_ADOBE_DEFLATE, .tiled = true, .mode = "w8"},
        {SAMPLEFORMAT_UINT, 32},
        {SAMPLEFORMAT_INT, 32, COMPRESSION_LZW, .tiled = true, .mode = "wb8"},
        {SAMPLEFORMAT_IEEEFP, 32, COMPRESSION_ADOBE_DEFLATE, PREDICTOR_FLOATINGPOINT, true},
        {SAMPLEFORMAT_IEEEFP, 64, .mode = "wb"},
    };
    for (const recipe *r = recipes; r < recipes + sizeof recipes / sizeof *r; r++) {
        write_tiff(*r);
        const kb_terrain *t = test_terrain("{file: t.tif, cell_size: 1, vertical_scale: 1}");
        cr_assert(t->columns == COLUMNS && t->rows == ROWS);
        size_t wrong = 0;
        for (size_t i = 0; i < (size_t)COLUMNS * ROWS; i++)
            wrong += t->heights[i] != value_of(r, i % COLUMNS, ROWS - 1 - i / COLUMNS);
        cr_assert_eq(wrong, 0, "recipe %td", r - recipes);
    }
}

Test(geotiff, the_tie_point_is_a_corner_or_a_centre_as_the_keys_say)
{
    for (uint16_t type = 1; type <= 2; type++) {
        write_tiff((recipe){
            .scale = {2, 4}, .tie = {1, 0, 0, 5002, 9000}, .keys = {{1024, 1}, {1025, type}}});
        const kb_terrain *t = test_terrain("{file: t.tif, origin: file}");
        cr_assert(t->spacing[0] == 2 && t->spacing[1] == 4);
        cr_assert_eq(t->origin[0], type == 1 ? 5001 : 5000);
        cr_assert_eq(kb_terrain_end(t, 1), type == 1 ? 8998 : 9000);
    }
}

Test(geotiff, a_grid_with_south_up_is_turned_and_a_rotated_one_refused)
{
    write_tiff((recipe){.matrix = {2, 0, 0, 500, 0, 3, 0, 700}});
    cr_assert_eq(test_terrain("t.tif")->heights[0], -50);
    write_tiff((recipe){.matrix = {2, 1, 0, 500, 1, -3, 0, 700}});
    assert_terrain_refused("t.tif", "t.tif: the grid is rotated");
}

Test(geotiff, degrees_feet_and_web_mercator_become_metres)
{
    write_tiff((recipe){.scale = {0.5, 0.5}, .tie = {0, 0, 0, 10, 65.25}, .keys = {{1024, 2}}});
    cr_assert_float_eq(test_terrain("t.tif")->spacing[0], 55800 / 2.0, 1);
    write_tiff((recipe){
        .scale = {10, 10}, .tie = {0, 0, 0, 0, 8399738}, .keys = {{1024, 1}, {3072, 3857}}});
    cr_assert_float_eq(test_terrain("t.tif")->spacing[0], 10 * 55800 / 111319.5, 1e-3);

    write_tiff((recipe){.scale = {3937, 3937}, .keys = {{1024, 1}, {3076, 9003}}});
    const kb_terrain *t = test_terrain("t.tif");
    cr_assert_float_eq(t->spacing[0], 1200, 1e-9);
    cr_assert_float_eq(t->lowest, -50 * 1200.0 / 3937, 1e-5);
    write_tiff((recipe){.scale = {10, 10}, .keys = {{1024, 1}, {3076, 9002}, {4099, 9001}}});
    t = test_terrain("t.tif");
    cr_assert(fabs(t->spacing[0] - 3.048) < 1e-9 && t->lowest == -50);
    write_tiff((recipe){.scale = {1, 1}, .keys = {{1024, 1}, {3076, 9014}}});
    assert_terrain_refused("t.tif", "EPSG 9014");
}

static const double us_foot = 1200.0 / 3937;

Test(geotiff, epsg_codes_imply_the_units_that_no_key_names)
{
    static const struct {
        uint16_t keys[3][2];
        double across, up;
    } cases[] = {
        {{{1024, 1}, {3072, 2229}, {4096, 6360}}, 1200.0 / 3937, 1200.0 / 3937}, /* California 5 */
        {{{1024, 1}, {3072, 2229}}, 1200.0 / 3937, 1200.0 / 3937},
        {{{1024, 1}, {3072, 2222}, {4096, 5703}}, 0.3048, 1},  /* Arizona East, and NAVD88 */
        {{{1024, 1}, {3072, 26910}, {4096, 8228}}, 1, 0.3048}, /* UTM, and NAVD88 in feet */
        {{{1024, 1}, {3072, 2229}, {3076, 9001}}, 1, 1},
        {{{1024, 1}, {4096, 6360}, {4099, 9001}}, 1, 1},
        {{{3072, 2222}}, 0.3048, 0.3048},
        {{{1024, 1}, {3072, 32632}, {4096, 4979}}, 1, 1},
        {{{1024, 1}, {3072, 27700}, {4096, 5101}}, 1, 1},
        {{{1024, 1}, {3072, 2056}, {4096, 5728}}, 1, 1},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        recipe r = {.scale = {10, 10}, .tie = {0, 0, 0, 5e5, 5e5}};
        memcpy(r.keys, cases[i].keys, sizeof r.keys);
        write_tiff(r);
        const kb_terrain *t = test_terrain("t.tif");
        cr_assert_float_eq(t->spacing[0], 10 * cases[i].across, 1e-12, "%zu", i);
        cr_assert_float_eq(t->lowest, -50 * cases[i].up, 2e-6, "%zu", i);
    }
    write_tiff((recipe){.scale = {0.5, 0.5}, .tie = {0, 0, 0, 10, 65.25}, .keys = {{2048, 4326}}});
    cr_assert_float_eq(test_terrain("t.tif")->spacing[0], 55800 / 2.0, 1);

    write_tiff((recipe){.scale = {1, 1}, .keys = {{1024, 1}, {3072, 2229}}});
    cr_assert_float_eq(test_terrain("{file: t.tif, vertical_scale: 0.3048}")->lowest, -15.24, 1e-5);
    cr_assert_float_eq(test_terrain("{file: t.tif, vertical_scale: 2}")->lowest, -100 * us_foot,
                       1e-5);
}

Test(geotiff, a_unit_that_is_not_known_is_asked_for)
{
    static const uint16_t codes[] = {32767, 1234, 2314 /* in Clarke's feet */};
    for (size_t i = 0; i < 3; i++) {
        write_tiff((recipe){.scale = {1, 1}, .keys = {{1024, 1}, {3072, codes[i]}}});
        assert_terrain_refused("t.tif",
                               formatted("EPSG %d, is not known; give \"units\"", codes[i]));
        const kb_terrain *t = test_terrain("{file: t.tif, units: feet}");
        cr_assert(t->spacing[0] == 0.3048 && t->lowest == -15.24f);
    }
    write_tiff((recipe){.scale = {1, 1}, .keys = {{1024, 1}, {3072, 32632}, {4096, 32767}}});
    assert_terrain_refused("t.tif", "give \"vertical_units\"");
    cr_assert_eq(test_terrain("{file: t.tif, vertical_units: feet}")->lowest, -15.24f);
    assert_terrain_refused("{file: t.tif, vertical_units: degrees}", "must be metres, feet");
}

static kb_resolved_problem *read_as_stored(const char *definition)
{
    kb_files files = {.stored = true};
    kb_resolved_problem *problem = NULL;
    kb_error error;
    assert_ok(kb_problem_parse(definition, &files, &problem, &error), error);
    kb_files_free(&files);
    return problem;
}

static bool has_misread_units(const char *definition)
{
    kb_files files = {.stored = true};
    kb_document document = {0};
    const kb_yaml *root = NULL;
    kb_elevation keys = {0};
    kb_terrain terrain = {0};
    kb_error error;
    assert_ok(
        kb_document_parse(&document, "problem", definition, strlen(definition), &root, &error),
        error);
    const kb_yaml *value = kb_yaml_get(kb_yaml_get(root, "world"), "terrain");
    assert_ok(kb_elevation_read(value, &document, &keys, &error), error);
    assert_ok(kb_elevation_load(&keys, &files, &terrain, &error), error);
    free(terrain.heights);
    kb_document_free(&document);
    kb_files_free(&files);
    return keys.misread_units;
}

Test(geotiff, a_stored_problem_keeps_the_units_that_its_runs_had)
{
    static const char bare[] = "{robot: quadrotor, start: {x: 5, y: 5, z: 99}, world: {terrain: "
                               "t.tif}, goal: {state: {x: 9}, radius: 1}}";
    for (int known = 0; known < 2; known++) {
        write_tiff((recipe){.scale = {10, 10}, .keys = {{1024, 1}, {3072, known ? 2229 : 32767}}});
        kb_resolved_problem *old = read_as_stored(bare);
        cr_assert(old->world.terrain->spacing[0] == 10 && old->world.terrain->lowest == -50);
        cr_assert_eq(has_misread_units(bare), known);
        kb_problem_free(old);
    }
    const kb_resolved_problem *fresh = test_problem(bare);
    kb_resolved_problem *again = read_as_stored(fresh->json);
    cr_assert(again->hash == fresh->hash && !has_misread_units(fresh->json));
    cr_assert_float_eq(again->world.terrain->spacing[0], 10 * us_foot, 1e-12);
    kb_problem_free(again);
}

Test(geotiff, a_problem_stored_without_its_units_is_exported_as_it_ran)
{
    write_tiff((recipe){.scale = {10, 10}, .keys = {{1024, 1}, {3072, 2229}}});
    write_file("s.yaml",
               "{problems: [{robot: quadrotor, start: {x: 300, y: 5, z: 99}, world: {terrain:"
               " {file: t.tif, units: metres}}, goal: {state: {x: 301}, radius: 0.5}}],"
               " planners: [rrt], runs: 1, budget: {iterations: 64}}");
    assert_exit(shell("kinobench run s.yaml -j 1"), 0);
    sqlite3 *db = NULL;
    cr_assert_eq(sqlite3_open("s.db", &db), SQLITE_OK);
    cr_assert_eq(sqlite3_exec(db,
                              "UPDATE problems SET definition = replace(definition, "
                              "'\"units\":\"metres\",', '')",
                              NULL, NULL, NULL),
                 SQLITE_OK);
    sqlite3_close(db);
    const outcome result =
        shell("kinobench export s.db --suite out && kinobench run out/s.yaml -o s.db");
    assert_exit(result, 0);
    assert_contains(result.err, "t.tif keeps the units that its runs had");
    cr_assert_str_eq(answer("s.db", "SELECT count(*) FROM runs"), "1\n");
}

Test(geotiff, gdal_s_no_data_scale_and_offset_are_applied)
{
    write_tiff((recipe){
        .scale = {1, 1},
        .no_data = "-50",
        .metadata = "<GDALMetadata><Item name=\"OFFSET\" sample=\"0\" role=\"offset\">1000</Item>"
                    "<Item name=\"SCALE\" sample=\"0\" role=\"scale\">0.5</Item></GDALMetadata>"});
    const kb_terrain *t = test_terrain("t.tif");
    cr_assert(t->unknown_count == 1 && isnan(kb_terrain_sample(t, 0, ROWS - 1)));
    cr_assert_eq(t->lowest, 1000 - 0.5 * 49);
}

Test(geotiff, a_damaged_file_gives_one_message_with_its_offset)
{
    write_tiff((recipe){.compression = COMPRESSION_ADOBE_DEFLATE, .scale = {1, 1}});
    write_file("p.yaml", "robot: quadrotor\nstart: {z: 1}\ngoal: {state: {x: 1}, radius: "
                         "1}\nworld:\n  terrain: t.tif\n");
    const outcome result = shell(
        "printf rubbish | dd of=t.tif bs=1 seek=8 conv=notrunc status=none; kinobench show p.yaml");
    assert_exit(result, 2);
    assert_contains(result.err, "p.yaml:5:12: t.tif: byte 8: cannot read strip 0: ");
    cr_assert_eq(strchr(result.err, '\n')[1], '\0');
    assert_exit(shell("truncate -s 100 t.tif"), 0);
    assert_terrain_refused("t.tif", "this TIFF is damaged");
}
