/* ESRI ASCII, SRTM, PGM and PNG, and the keys that all elevation files share. */
#include "support/sandbox.h"
#include "support/worlds.h"

#include <criterion/criterion.h>
#include <png.h>

TestSuite(elevation, .init = sandbox_enter, .fini = sandbox_leave);

/* Every file here has the rows 1 2 3 and 4 5 6, the northern one first. */
static void assert_one_to_six(const kb_terrain *terrain, double scale)
{
    static const double from_the_south[] = {4, 5, 6, 1, 2, 3};
    cr_assert(terrain->columns == 3 && terrain->rows == 2);
    for (size_t i = 0; i < 6; i++)
        cr_assert_float_eq(terrain->heights[i], scale * from_the_south[i], 1e-6 * scale);
}

static void write_grid(const char *placement, const char *values)
{
    write_file("g.asc", formatted("ncols 3\nnrows 2\n%s\n%s", placement, values));
}

#define IN_METRES "xllcorner 600000\nyllcorner 200000\ncellsize 10"

Test(elevation, the_front_range_is_in_degrees_and_north_up)
{
    const kb_terrain *t = test_terrain(test_data("terrain/colorado/front_range_srtmgl3.asc"));
    cr_assert(t->columns == 240 && t->rows == 144 && t->unknown_count == 0);
    cr_assert(t->lowest == 1943 && t->highest == 3286);
    cr_assert(round(t->spacing[0]) == 71 && round(t->spacing[1]) == 93);
    cr_assert_eq(kb_terrain_sample(t, 2, 143), 2573);
}

Test(elevation, esri_ascii_is_read_in_its_several_spellings)
{
    write_grid(IN_METRES, "1 2 3\n4 5 6\n");
    const kb_terrain *t = test_terrain("{file: g.asc, origin: file}");
    assert_one_to_six(t, 1);
    cr_assert(t->origin[0] == 600005 && t->origin[1] == 200005 && t->spacing[1] == 10);

    write_file("g.txt", "\xef\xbb\xbfNROWS\t2\r\nNCOLS 3\r\nXLLCENTER 500\r\nYLLCENTER 7\r\ndx "
                        "2\r\ndy 3\r\n1.0 2e0\r\n+3 4 5 6");
    t = test_terrain("{file: g.txt, origin: file}");
    assert_one_to_six(t, 1);
    cr_assert(t->origin[0] == 500 && t->origin[1] == 7 && t->spacing[0] == 2 && t->spacing[1] == 3);
    cr_assert_float_eq(test_terrain("{file: g.txt, units: feet}")->spacing[0], 0.6096, 1e-12);
}

Test(elevation, esri_ascii_may_have_a_word_for_no_data)
{
    static const char *const words[] = {"null", "NULL", "*", "None"};
    for (size_t i = 0; i < 4; i++) {
        write_grid(formatted(IN_METRES "\nNODATA_value %s", words[i]),
                   formatted("%s 2 3\n4 5 %s\n", words[i], words[i]));
        const kb_terrain *t = test_terrain("g.asc");
        cr_assert(t->unknown_count == 2 && isnan(t->heights[2]) && isnan(t->heights[3]));
        cr_assert(t->lowest == 2 && t->highest == 5);
    }
    write_grid(IN_METRES, "1 2 3\n4 null 6\n");
    assert_terrain_refused("g.asc", "g.asc:7: expected a number, not \"null\"");
}

Test(elevation, a_degree_has_its_length_on_wgs_84_and_doubt_is_an_error)
{
    write_grid("xllcenter 10\nyllcenter 59.975\ncellsize 0.05", "1 2 3 4 5 6");
    assert_terrain_refused("g.asc", "g.asc: its cells of 0.05 may be degrees or metres");
    const kb_terrain *t = test_terrain("{file: g.asc, units: degrees}");
    cr_assert_float_eq(t->spacing[0] / 0.05, 55800, 1);
    cr_assert_float_eq(t->spacing[1] / 0.05, 111412, 1);
    cr_assert_eq(test_terrain("{file: g.asc, units: meters}")->spacing[0], 0.05);
    assert_terrain_refused("{file: g.asc, units: degrees, origin: file}", "needs a file in metres");
    write_grid(IN_METRES, "1 2 3 4 5 6");
    assert_terrain_refused("{file: g.asc, units: degrees}", "not on the globe");
}

Test(elevation, no_data_is_a_hole_or_is_filled_and_is_never_a_height)
{
    static const char *const cases[][3] = {{"\nNODATA_value 0", "0", ""},
                                           {"", "-9999", ""},
                                           {"\nnodata_value nan", "NaN", ""},
                                           {"", "77", "no_data: 77"}};
    for (size_t i = 0; i < 4; i++) {
        write_grid(formatted(IN_METRES "%s", cases[i][0]), formatted("%s 2 3 4 5 6", cases[i][1]));
        const kb_terrain *t = test_terrain(formatted("{file: g.asc, %s}", cases[i][2]));
        cr_assert(t->unknown_count == 1 && isnan(t->heights[3]) && t->lowest == 2 &&
                  t->highest == 6);
        t = test_terrain(formatted("{file: g.asc, holes: fill, %s}", cases[i][2]));
        cr_assert(t->unknown_count == 0 && t->heights[3] == 3);
    }
    assert_problem_refused("{robot: quadrotor, world: {terrain: {file: g.asc, no_data: 77}},"
                           " start: {x: 5, y: 5, z: 50}, goal: {state: {x: 0}, radius: 1}}",
                           "the terrain has no data there");
    write_grid(IN_METRES "\nnodata_value 1", "1 1 1 1 1 1");
    assert_terrain_refused("g.asc", "no data at all");
}

Test(elevation, a_crop_keeps_coordinates_and_the_other_keys_rescale)
{
    write_grid(IN_METRES, "1 2 3 4 5 6");
    const kb_terrain *t =
        test_terrain("{file: g.asc, origin: [100, 0], crop: {min: [112, 0], max: [999, 5]}}");
    cr_assert(t->columns == 2 && t->rows == 2 && t->origin[0] == 110 && t->heights[0] == 5);
    assert_terrain_refused("{file: g.asc, crop: {min: [20, 0], max: [30, 5]}}",
                           "spans 0 to 20 m in x");
    assert_one_to_six(test_terrain("{file: g.asc, vertical_scale: 2}"), 2);
    t = test_terrain("{file: g.asc, height_range: [10, 60], size: [4, 1]}");
    assert_one_to_six(t, 10);
    cr_assert(t->spacing[0] == 2 && t->spacing[1] == 1);
}

Test(elevation, a_faulty_text_grid_names_its_line_and_the_cause)
{
    static const char *const cases[][3] = {
        {IN_METRES, "1 2 3\n4 5\n", "g.asc:7: the file ends after 5 of its 3 by 2 values"},
        {IN_METRES, "1 2 3\n4 5 6\n7", "g.asc:8: there is more than"},
        {IN_METRES, "1 2 3\n4 5,5 6",
         "g.asc:7: expected a number, not \"5,5\"; write a decimal point"},
        {IN_METRES, "1 2 3\n4 0x5 6", "g.asc:7: expected a number"},
        {IN_METRES "\ncellsize 1", "", "g.asc:6: cellsize is given twice"},
        {"xllcorner 0\nyllcorner 0\ncelsize 1", "", "did you mean \"cellsize\""},
        {"xllcorner 0\nyllcorner 0\ncellsize -1", "", "g.asc:5: cellsize cannot be -1"},
        {"xllcorner 0\ncellsize 1", "1", "needs one of yllcorner and yllcenter"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_grid(cases[i][0], cases[i][1]);
        assert_terrain_refused("g.asc", cases[i][2]);
    }
    write_file("g.asc", "ncols 1e6\nnrows 1e6\n" IN_METRES);
    assert_terrain_refused("g.asc",
                           "g.asc: 1000000 by 1000000 samples are past the limit of 100000000");
    write_file("g.asc", "x,y,z\n");
    assert_terrain_refused("g.asc", "g.asc: this is not GeoTIFF");
    assert_terrain_refused("absent.tif", "cannot read absent.tif");
}

Test(elevation, an_srtm_tile_takes_its_latitude_from_its_name)
{
    static const unsigned char tile[] = {1, 2, 0xff, 0xfe, 0x80, 0, 0, 4};
    write_bytes("s61w010.SRTMGL1.HGT", tile, sizeof tile);
    const kb_terrain *t = test_terrain("s61w010.SRTMGL1.HGT");
    cr_assert(isnan(t->heights[0]) && t->heights[1] == 4 && t->heights[2] == 258 &&
              t->heights[3] == -2);
    cr_assert_float_eq(t->spacing[0], 54956, 10); /* at 60.5 degrees */

    write_bytes("tile.hgt", tile, sizeof tile);
    assert_terrain_refused("tile.hgt", "give \"cell_size\"");
    write_bytes("tile.hgt", tile, 6);
    assert_terrain_refused("tile.hgt", "6 bytes are no square");
}

Test(elevation, pgm_is_read_as_text_and_in_one_or_two_bytes)
{
    const char *keys = "{file: g.pgm, cell_size: 1, vertical_scale: 1}";
    write_file("g.pgm", "P2\n# by a program\n3 2#size\n6\n1 2 3\n4 5 6\n");
    assert_one_to_six(test_terrain(keys), 1);
    assert_one_to_six(test_terrain("{file: g.pgm, size: 8, height_range: [0, 12]}"), 2);
    assert_terrain_refused("{file: g.pgm, size: 8}", "give \"height_range\" or \"vertical_scale\"");
    assert_terrain_refused("g.pgm", "give \"cell_size\"");

    write_file("g.pgm",
               "P5 3 2 255\n\x0a\x14\x1e\x28\x32\x3c"); /* the first pixel is a line feed */
    assert_one_to_six(test_terrain(keys), 10);
    write_file("g.pgm", "P5\r\n3 2\r\n255\r\n\1\2\3\4\5\6");
    assert_one_to_six(test_terrain(keys), 1);
    write_file("g.pgm", "P5 3 2 65535\n\1\2\2\4\3\6\4\x08\5\x0a\6\x0c");
    assert_one_to_six(test_terrain(keys), 258);

    write_file("g.pgm", "P5 3 2 255\n\1\2\3");
    assert_terrain_refused(keys, "g.pgm: the file ends at byte 14");
    write_file("g.pgm", "P5 3 2 5\n\1\2\3\4\5\6");
    assert_terrain_refused(keys, "g.pgm: byte 14: 6 is above");
    write_file("g.pgm", "P2 3 2 5\n1 2 3\n4 5 6");
    assert_terrain_refused(keys, "g.pgm:3: 6 is not a whole number from 0 to 5");
}

static void write_png(uint32_t format, const void *pixels)
{
    png_image image = {.version = PNG_IMAGE_VERSION, .width = 3, .height = 2, .format = format};
    cr_assert(png_image_write_to_file(&image, "g.png", 0, pixels, 0, NULL));
}

Test(elevation, png_is_read_in_8_and_16_bits_with_transparency_as_no_data)
{
    const char *keys = "{file: g.png, cell_size: 1, vertical_scale: 1}";
    write_png(PNG_FORMAT_GRAY, "\1\2\3\4\5\6");
    assert_one_to_six(test_terrain("{file: g.png, size: 1, height_range: [0, 510]}"), 2);
    write_png(PNG_FORMAT_LINEAR_Y, (const uint16_t[]){10001, 20002, 30003, 40004, 50005, 60006});
    assert_one_to_six(test_terrain(keys), 10001);
    write_png(PNG_FORMAT_RGB, "\1\1\1\2\2\2\3\3\3\4\4\4\5\5\5\6\6\6");
    assert_one_to_six(test_terrain(keys), 1);
    write_png(PNG_FORMAT_GA, "\1\0\2\xff\3\xff\4\xff\5\xff\6\xff");
    cr_assert(isnan(test_terrain(keys)->heights[3]) && test_terrain(keys)->unknown_count == 1);

    write_png(PNG_FORMAT_RGB, "\1\1\1\2\2\2\3\3\3\4\4\4\5\5\5\6\6\7");
    assert_terrain_refused(keys, "g.png: it is in colour");
    assert_exit(shell("truncate -s -25 g.png"), 0);
    assert_terrain_refused(keys, "the file ends too soon");
}
