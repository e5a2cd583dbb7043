#include "library/call.h"

#include "core/geometry/obstacle.h"
#include "problems/plugins/defs.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DEF_BYTES = 4096, MAX_ROWS = 1000000000 };

const char *kb_version(void)
{
    return KB_VERSION;
}

locale_t kb_enter_c_locale(void)
{
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : (locale_t)0;
}

void kb_leave_c_locale(const locale_t *callers)
{
    if (*callers)
        freelocale(uselocale(*callers));
}

kb_status kb_take_def(void *ours, size_t our_bytes, const void *given, const char *name,
                      kb_error *error)
{
    const size_t size = given ? *(const size_t *)given : 0;
    if (size <= sizeof size || size > MAX_DEF_BYTES)
        return kb_fail(error, KB_BAD_INPUT, "a %s needs its `size` set to sizeof(%s)", name, name);
    for (size_t i = our_bytes; i < size; i++) {
        if (((const char *)given)[i] != 0)
            return kb_fail(
                error, KB_BAD_INPUT,
                "the %s sets a member that libkinobench %s lacks; it needs a later release", name,
                KB_VERSION);
    }
    kb_def_copy(ours, our_bytes, given, size);
    return KB_OK;
}

kb_status kb_take_def_at(void *ours, size_t our_bytes, const void *array, size_t index,
                         const char *name, kb_error *error)
{
    const size_t stride = *(const size_t *)array;
    KB_TRY(kb_take_def(ours, our_bytes, (const char *)array + index * stride, name, error));
    if (*(const size_t *)ours != stride || stride % sizeof stride != 0)
        return kb_fail(error, KB_BAD_INPUT, "each %s needs its `size` set to sizeof(%s)", name,
                       name);
    return KB_OK;
}

kb_status kb_check_numbers(const double *numbers, size_t count, size_t width, const char *name,
                           kb_error *error)
{
    if (count > MAX_ROWS)
        return kb_fail(error, KB_BAD_INPUT, "%zu rows of `%s` are past the limit of %d", count,
                       name, MAX_ROWS);
    if (count > 0 && !numbers)
        return kb_fail(error, KB_BAD_INPUT, "`%s` is NULL", name);
    for (size_t i = 0; i < count * width; i++) {
        if (!(fabs(numbers[i]) <= KB_MAX_EXTENT))
            return kb_fail(error, KB_BAD_INPUT, "%s[%zu] is %g; it must be a number within ±%g",
                           name, i, numbers[i], KB_MAX_EXTENT);
    }
    return KB_OK;
}

kb_status kb_parse_map(kb_document *document, const char *name, const char *text,
                       const kb_yaml **map, kb_error *error)
{
    if (!text)
        return KB_OK;
    KB_TRY(kb_document_parse(document, name, text, strlen(text), map, error));
    return kb_yaml_expect(*map, KB_YAML_MAP, error);
}

typedef struct answer_header {
    kb_document memory;
    bool out_of_memory;
    max_align_t result[];
} answer_header;

static answer_header *header_of(void *result)
{
    return (void *)((char *)result - offsetof(answer_header, result));
}

void *kb_answer_create(size_t size)
{
    answer_header *header = calloc(1, sizeof *header + size);
    return header ? header->result : NULL;
}

void kb_answer_free(void *result)
{
    if (!result)
        return;
    kb_document_free(&header_of(result)->memory);
    free(header_of(result));
}

void *kb_answer_array(void *result, size_t count, size_t item_size)
{
    void *array = kb_document_allocate(&header_of(result)->memory, count, item_size);
    header_of(result)->out_of_memory |= !array;
    return array;
}

const char *kb_answer_text(void *result, const char *text)
{
    char *copy = text ? kb_answer_array(result, strlen(text) + 1, 1) : NULL;
    return copy ? memcpy(copy, text, strlen(text) + 1) : NULL;
}

kb_status kb_answer_status(void *result, kb_error *error)
{
    return header_of(result)->out_of_memory ? kb_fail_memory(error) : KB_OK;
}

void *kb_answer_finish(void *result, kb_status *status, kb_error *error)
{
    if (*status == KB_OK)
        *status = kb_answer_status(result, error);
    if (*status == KB_OK)
        return result;
    kb_answer_free(result);
    return NULL;
}
