/* Makes a plugin's part a kb_replacement, and gives a planner such parts. */
#ifndef KB_PROBLEMS_PLUGINS_PART_H
#define KB_PROBLEMS_PLUGINS_PART_H

#include "core/search/replacement.h"
#include "problems/yaml/document.h"

/* From a def of `def_bytes`. `code` is the plugin's hash. */
kb_status kb_plugin_part_init(kb_replacement *replacement, const void *def, size_t def_bytes,
                              uint64_t code, kb_error *error);

/* Replaces `*algorithm` by a copy in `memory` with these parts, of which any may be NULL. */
kb_status kb_replace_parts(kb_document *memory, const kb_replacement *const parts[KB_PART_KINDS],
                           const kb_algorithm **algorithm, kb_error *error);

#endif
