/* YAML and JSON as a tree of values that know where they stood. problems/yaml/values.h reads them.
 */
#ifndef KB_PROBLEMS_YAML_DOCUMENT_H
#define KB_PROBLEMS_YAML_DOCUMENT_H

#include "problems/files/files.h"

#include <stdint.h>

/* Both count an alias as all that it stands for. */
enum { KB_MAX_NESTING = 64, KB_MAX_VALUES = 5000000 };

typedef enum kb_yaml_kind { KB_YAML_NULL, KB_YAML_SCALAR, KB_YAML_LIST, KB_YAML_MAP } kb_yaml_kind;

/* Never changes once built, so trees share branches. Aliases and << are already resolved. */
typedef struct kb_yaml {
    kb_yaml_kind kind;
    uint32_t line, column; /* from 1; 0 for a value that no file holds, such as a flag's */
    const char *file;
    const char *key;  /* of the map that it was written in, or of its list; for messages. Or NULL */
    const char *text; /* of a scalar, quoted or not, or of a null as written; otherwise "" */
    size_t count;
    const struct kb_yaml **items;   /* of a list, or a map's values in the file's order */
    const struct kb_yaml **keys;    /* of a map: scalars, distinct by kb_compare_names */
    const struct kb_yaml *replaced; /* the list that this map overrides, if any */
    const char *source; /* a scalar as its file has it, with any quotes, if that is not `text` */
} kb_yaml;

/* Owns any number of trees. Start from {0}, and free it whether or not reading succeeded. */
typedef struct kb_document {
    struct kb_allocation *allocations;
    struct kb_document *lender; /* optional: its memory comes from that one, and is freed with it */
    /* It grows by 2 MiB. Fork copies an entry a page, so a process that holds much forks faster. */
    bool in_huge_pages;
} kb_document;

/* Reads text in any encoding that kb_decode_text takes; `name` is the file's, for messages. Empty
 * YAML documents are skipped, and exactly one other must remain. */
kb_status kb_document_parse(kb_document *document, const char *name, const void *bytes, size_t size,
                            const kb_yaml **root, kb_error *error);

kb_status kb_document_read(kb_document *document, kb_files *files, const char *path,
                           const kb_yaml **root, kb_error *error);

void kb_document_free(kb_document *document);

/* Moves the text into the document, and frees `text` even on failure. */
kb_status kb_document_keep(kb_document *document, kb_text *text, const char **kept,
                           kb_error *error);

/* Each of these lives as long as the document, and is NULL if memory ran out. */

void *kb_document_allocate(kb_document *document, size_t count, size_t size); /* zeroed */
char *kb_document_printf(kb_document *document, const char *format, ...) KB_PRINTF(2, 3);

/* An empty value in the place of `where`, with room for `capacity` items and keys. */
kb_yaml *kb_document_value(kb_document *document, const kb_yaml *where, kb_yaml_kind kind,
                           size_t capacity);
/* Likewise a scalar, with a copy of `text`. */
kb_yaml *kb_document_scalar(kb_document *document, const kb_yaml *where, const char *text);

#endif
