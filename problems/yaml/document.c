#include "problems/yaml/document.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct cell {
    _Alignas(max_align_t) char bytes[_Alignof(max_align_t)];
} cell;

typedef struct kb_allocation {
    struct kb_allocation *next;
    size_t used, capacity; /* in cells */
    cell cells[];
} kb_allocation;

void *kb_document_allocate(kb_document *document, size_t count, size_t size)
{
    const size_t usual = 1024, cells = (count * size + sizeof(cell) - 1) / sizeof(cell);
    kb_allocation *block = document->allocations;
    if (!block || block->used + cells > block->capacity) {
        const size_t capacity = cells > usual ? cells : usual;
        block = calloc(1, sizeof *block + capacity * sizeof(cell));
        if (!block)
            return NULL;
        block->next = document->allocations;
        block->capacity = capacity;
        document->allocations = block;
    }
    block->used += cells;
    return block->cells + block->used - cells;
}

char *kb_document_printf(kb_document *document, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int size = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *text = size < 0 ? NULL : kb_document_allocate(document, (size_t)size + 1, 1);
    if (text) {
        va_start(arguments, format);
        vsnprintf(text, (size_t)size + 1, format, arguments);
        va_end(arguments);
    }
    return text;
}

kb_status kb_document_keep(kb_document *document, kb_text *text, const char **kept, kb_error *error)
{
    *kept = text->failed ? NULL : kb_document_printf(document, "%s", kb_text_string(text));
    kb_text_free(text);
    return *kept ? KB_OK : kb_fail_memory(error);
}

kb_yaml *kb_document_value(kb_document *document, const kb_yaml *where, kb_yaml_kind kind,
                           size_t capacity)
{
    const size_t pointers = kind == KB_YAML_MAP ? 2 * capacity : capacity;
    kb_yaml *value = kb_document_allocate(document, 1, sizeof *value + pointers * sizeof value);
    if (!value)
        return NULL;
    *value = (kb_yaml){kind, where->line, where->column, where->file, where->key, .text = ""};
    value->items = (const kb_yaml **)(value + 1);
    value->keys = kind == KB_YAML_MAP ? value->items + capacity : NULL;
    return value;
}

kb_yaml *kb_document_scalar(kb_document *document, const kb_yaml *where, const char *text)
{
    kb_yaml *value = kb_document_value(document, where, KB_YAML_SCALAR, 0);
    if (!value)
        return NULL;
    value->text = kb_document_printf(document, "%s", text);
    return value->text ? value : NULL;
}

void kb_document_free(kb_document *document)
{
    while (document->allocations) {
        kb_allocation *block = document->allocations;
        document->allocations = block->next;
        free(block);
    }
}
