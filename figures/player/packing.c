#include "figures/player/packing.h"

#include <png.h>
#include <stdlib.h>

enum { NOT_A_NUMBER = 65535 };

static void pack_bytes(kb_text *json, const char *key, const char *prefix,
                       const unsigned char *bytes, size_t size)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    json->failed |= !bytes;
    kb_json_raw(json, key, "\"");
    kb_text_printf(json, "%s", prefix);
    for (size_t i = 0; bytes && i < size; i += 3) {
        uint32_t bits = 0;
        char four[4] = {'=', '=', '=', '='};
        for (size_t k = 0; k < 3; k++)
            bits = bits << 8 | (i + k < size ? bytes[i + k] : 0U);
        for (size_t k = 0; k < 4 && i + k <= size; k++)
            four[k] = digits[bits >> (18 - 6 * k) & 63];
        kb_text_append(json, four, sizeof four);
    }
    kb_text_append(json, "\"", 1);
}

/* With its lowest byte first. */
static void store_integer(unsigned char *bytes, size_t size, uint32_t integer)
{
    for (size_t i = 0; i < size; i++)
        bytes[i] = (unsigned char)(integer >> 8 * i);
}

void kb_pack_table(kb_text *json, const char *key, const double *values, size_t rows,
                   size_t columns)
{
    double min[KB_MAX_PACKED_COLUMNS], max[KB_MAX_PACKED_COLUMNS];
    unsigned char *bytes = malloc(2 * rows * columns + 1);
    for (size_t k = 0; k < columns; k++) {
        kb_range range = kb_range_empty();
        for (size_t i = 0; i < rows; i++)
            kb_range_include(&range, values[i * columns + k]);
        min[k] = range.min <= range.max ? range.min : 0;
        max[k] = range.min <= range.max ? range.max : 0;
        for (size_t i = k; bytes && i < rows * columns; i += columns) {
            const double share = max[k] > min[k] ? (values[i] - min[k]) / (max[k] - min[k]) : 0;
            store_integer(bytes + 2 * i, 2,
                          isfinite(values[i] + share) ? (uint32_t)round(share * (NOT_A_NUMBER - 1))
                                                      : NOT_A_NUMBER);
        }
    }
    kb_json_raw(json, key, "{");
    kb_json_numbers(json, "min", min, columns);
    kb_json_numbers(json, "max", max, columns);
    pack_bytes(json, "bytes", "", bytes, 2 * rows * columns);
    kb_json_close(json, "}");
    free(bytes);
}

void kb_pack_surface(kb_text *json, const char *key, const kb_surface *surface)
{
    const kb_mesh *mesh = &surface->mesh;
    const size_t width = mesh->vertex_count < NOT_A_NUMBER ? 2 : 4,
                 count = 3 * mesh->triangle_count;
    unsigned char *bytes = malloc(width * count + 1);
    for (size_t i = 0; bytes && i < count; i++)
        store_integer(bytes + width * i, width, mesh->triangles[i / 3][i % 3]);
    kb_json_raw(json, key, "{");
    kb_pack_table(json, "vertices", (const double *)mesh->vertices, mesh->vertex_count, 3);
    kb_json_count(json, "indexBytes", width);
    pack_bytes(json, "triangles", "", bytes, width * count);
    kb_json_close(json, "}");
    json->failed |= surface->failed;
    free(bytes);
}

void kb_pack_bitmap(kb_text *json, const char *key, const kb_bitmap *bitmap)
{
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)bitmap->columns,
                       .height = (png_uint_32)bitmap->rows,
                       .format = PNG_FORMAT_RGB};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    unsigned char *bytes = malloc(size);
    const png_int_32 upwards = -3 * (png_int_32)bitmap->columns;
    const bool written =
        bytes && png_image_write_to_memory(&image, bytes, &size, 0, bitmap->pixels, upwards, NULL);
    pack_bytes(json, key, "data:image/png;base64,", written ? bytes : NULL, size);
    free(bytes);
}
