/* A planner's keys `controls`, `states` and `heuristic`. Each replaces that part by a plugin's, or
 * by FILE.py:NAME. */
#ifndef KB_PROBLEMS_KEYS_PARTS_H
#define KB_PROBLEMS_KEYS_PARTS_H

#include "problems/plugins/plugins.h"

/* False for a plugin's planner that has a parameter of that name. */
bool kb_is_part_key(const kb_algorithm *algorithm, const char *key);

/* Moves those keys out of `*map`, which may be NULL, and replaces `*algorithm` by one with those
 * parts. That lives in `memory`, and the new map in `scratch`. */
kb_status kb_take_part_keys(kb_document *scratch, kb_files *files, const kb_yaml **map,
                            kb_document *memory, const kb_algorithm **algorithm, kb_error *error);

/* Writes them into an open JSON object. */
void kb_write_part_keys(kb_text *json, const kb_algorithm *algorithm);

#endif
