#include "problems/yaml/document.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

typedef struct cell {
    _Alignas(max_align_t) char bytes[_Alignof(max_align_t)];
} cell;

typedef struct kb_allocation {
    struct kb_allocation *next;
    size_t used, capacity; /* in cells */
    cell cells[];
} kb_allocation;

/* Zeroed, with room for at least so many cells. */
static kb_allocation *new_block(kb_document *document, size_t cells)
{
    const size_t huge_page = 2 << 20;
    size_t bytes = sizeof(kb_allocation) + cells * sizeof(cell);
    kb_allocation *block;
    if (document->lender) {
        block = kb_document_allocate(document->lender, 1, bytes);
    } else if (document->in_huge_pages) {
        bytes = (bytes + huge_page - 1) / huge_page * huge_page;
        block = aligned_alloc(huge_page, bytes);
        if (block) {
            madvise(block, bytes, MADV_HUGEPAGE); /* only advice, which a system may ignore */
            memset(block, 0, bytes);
        }
    } else {
        block = calloc(1, bytes);
    }
    if (block)
        block->capacity = (bytes - sizeof *block) / sizeof(cell);
    return block;
}

void *kb_document_allocate(kb_document *document, size_t count, size_t size)
{
    const size_t usual = 1024, cells = (count * size + sizeof(cell) - 1) / sizeof(cell);
    kb_allocation *block = document->allocations;
    if (!block || block->used + cells > block->capacity) {
        block = new_block(document, cells > usual ? cells : usual);
        if (!block)
            return NULL;
        block->next = document->allocations;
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
        if (!document->lender)
            free(block);
    }
}
