/* BMP, Netpbm and MovingAI's maps, each written out byte by byte. */
#include "core/base/array.h"
#include "problems/terrain/raster.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define BYTES(text) text, sizeof(text) - 1

static kb_error error;

/* A letter a pixel, from the top: # is black, . white, ? without data, and + any other. */
static const char *picture_of(const char *bytes, size_t size)
{
    static char picture[64];
    kb_files files = {0};
    kb_raster raster;
    cr_assert_eq(kb_files_add(&files, "image", bytes, size, &error), KB_OK);
    const kb_status status = kb_raster_read(files.first, &raster, &error);
    memset(picture, 0, sizeof picture);
    for (size_t i = 0; status == KB_OK && i < raster.columns * raster.rows && i < 63; i++) {
        const float value = raster.values[i];
        picture[i] = "#.?+"[value == 0 ? 0 : value == raster.white ? 1 : isnan(value) ? 2 : 3];
    }
    free(raster.values);
    kb_files_free(&files);
    cr_assert(status == KB_OK || status == KB_BAD_INPUT);
    return status == KB_OK ? picture : error.message;
}

typedef struct layout {
    int header, bits, compression, height;
    const char *table; /* the palette or the masks, after the header's first 40 bytes */
    size_t table_size;
    const char *pixels;
    size_t pixels_size;
    const char *picture;
} layout;

static void put(char *at, int number, size_t size)
{
    for (size_t i = 0; i < size; i++)
        at[i] = (char)((unsigned)number >> 8 * i);
}

/* Three pixels wide. Gives the size. */
static size_t write_bmp(const layout *l, char *file)
{
    const bool core = l->header == 12;
    const int table = core ? 26 : 54, table_end = table + (int)l->table_size;
    const int start = table_end > 14 + l->header ? table_end : 14 + l->header;
    memcpy(file, "BM", 3);
    put(file + 10, start, 4);
    put(file + 14, l->header, 4);
    put(file + 18, 3, 2);
    put(file + (core ? 20 : 22), l->height, core ? 2 : 4);
    put(file + (core ? 24 : 28), l->bits, 2);
    put(file + 30, l->compression, 4);
    memcpy(file + table, l->table, l->table_size);
    memcpy(file + start, l->pixels, l->pixels_size);
    return (size_t)start + l->pixels_size;
}

#define W "\xff\xff\xff"
#define K "\0\0\0"
#define WHITE_THEN_BLACK BYTES(W "\0" K "\0")
#define ARGB BYTES("\0\0\xff\0\0\xff\0\0\xff\0\0\0\0\0\0\xff")

static const layout layouts[] = {
    {40, 24, 0, 2, BYTES(""), BYTES(W K K "pad" K W W), "#...##"},
    {40, 24, 0, -2, BYTES(""), BYTES(W K K "pad" K W "\xff\0\0"), ".###.+"},
    {40, 32, 0, 1, BYTES(""), BYTES(W "\0" K "\x10" W "\xff"), ".#."},
    {124, 32, 3, 1, ARGB, BYTES(W "\xff" K "\xff" W "\x80"), ".#?"},
    {108, 32, 3, 1, ARGB, BYTES(W "\0" K "\0" W "\0"), ".#."},
    {40, 16, 0, 1, BYTES(""), BYTES("\xff\x7f\0\0\x1f\0"), ".#+"},
    {40, 16, 3, 1, BYTES("\0\xf8\0\0\xe0\x07\0\0\x1f\0\0\0"), BYTES("\xff\xff\0\0\xff\x7f"), ".#+"},
    {40, 8, 0, 2, WHITE_THEN_BLACK, BYTES("\0\1\1p\1\0\0"), "#...##"},
    {40, 4, 0, 2, WHITE_THEN_BLACK, BYTES("\x01\x10pp\x10\x00"), "#...##"},
    {40, 1, 0, 2, WHITE_THEN_BLACK, BYTES("\x60pad\x80"), "#...##"},
    {12, 1, 0, 2, BYTES(W K), BYTES("\x60pad\x80"), "#...##"},
    {40, 8, 1, 2, WHITE_THEN_BLACK, BYTES("\0\3\0\1\1\0\0\0\1\1\2\0\0\1"), "#...##"},
    {40, 8, 1, 2, WHITE_THEN_BLACK, BYTES("\0\2\1\1\x09\1\0\1"), ".##..."},
    {40, 4, 2, 2, WHITE_THEN_BLACK, BYTES("\0\3\x01\x10\0\0\3\x10\0\1"), "#.#.##"},
};

Test(images, every_layout_of_bmp_gives_its_picture_and_is_refused_if_cut_short)
{
    for (const layout *l = layouts; l < layouts + KB_COUNT(layouts); l++) {
        char file[256] = {0};
        const size_t size = write_bmp(l, file);
        cr_assert_str_eq(picture_of(file, size), l->picture, "layout %td: %s", l - layouts,
                         picture_of(file, size));
        for (size_t cut = 2; cut < size; cut++)
            cr_assert(strstr(picture_of(file, cut), "image: the file ends at byte"), "%zu", cut);
    }
}

Test(images, an_absurd_bmp_is_refused)
{
    char file[256] = {0};
    layout l = {40, 8, 0, 1, WHITE_THEN_BLACK, BYTES("\0\1\2")};
    cr_assert(strstr(picture_of(file, write_bmp(&l, file)), "the palette has only 2"));
    l.height = INT32_MIN;
    cr_assert(strstr(picture_of(file, write_bmp(&l, file)), "past the limit"));
    l.compression = 4;
    cr_assert(strstr(picture_of(file, write_bmp(&l, file)), "save it as PNG"));
}

Test(images, netpbm_and_moving_ai_give_the_same_picture)
{
    static const struct {
        const char *bytes;
        size_t size;
    } files[] = {
        {BYTES("P1\n# made by hand\n3 2\n1 00\n011\n")},
        {BYTES("P4 3 2\n\x80\x60")},
        {BYTES("P3 3 2 9\r\n0 0 0 9 9 9 9 9 9\r\n9 9 9 0 0 0 0 0 0")},
        {BYTES("P6\n# a comment\n3 2\n255\n" K W W W K K)},
        {BYTES("P6 3 2 65535\n" K K W W W W W W K K K K)},
        {BYTES("type octile\nheight 2\nwidth 3\nmap\n@.G\nSTW")},
        {BYTES("\xef\xbb\xbftype octile\r\nwidth 3\r\nheight 2\r\nmap\r\nO.. \r\n.@t\r\n\r\n")},
    };
    for (size_t i = 0; i < KB_COUNT(files); i++)
        cr_assert_str_eq(picture_of(files[i].bytes, files[i].size), "#...##", "%zu", i);
}

Test(images, a_faulty_picture_in_text_names_its_line)
{
#define GRID "type octile\nheight 2\nwidth 3\nmap\n"
    static const char *const cases[][2] = {
        {GRID "...\n..\n", "image:6: the row has 2 cells, and the width is 3"},
        {GRID "...\n", "image:5: the file ends after 1 of its 2 rows"},
        {GRID "...\n.x.\n", "image:6: cell 2 is none of"},
        {GRID "...\n...\n...\n", "image:7: there is more than"},
        {"type octile\nheight 1e6\nwidth 1e6\nmap\n", "past the limit"},
        {"type octile\nheight 2\nmap\n", "image:3: the header needs a height and a width"},
        {"P3 1 1 9\n1 2", "image:2: the file ends after 0"},
        {"P1 2 1\n12", "image:2: expected 0 or 1"},
        {"P6 2 1 255\nabcde", "pixels need 17"},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const char *message = picture_of(cases[i][0], strlen(cases[i][0]));
        cr_assert(strstr(message, cases[i][1]), "%s", message);
    }
}
