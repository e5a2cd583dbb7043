/* New trees from old ones: what a suite's entry or a flag changes. The results share branches with
 * their sources, and live in `document`. */
#ifndef KB_PROBLEMS_YAML_OVERRIDES_H
#define KB_PROBLEMS_YAML_OVERRIDES_H

#include "problems/yaml/values.h"

/* Maps merge key by key, at any depth; anything else in `over` takes the place of `base`. Either
 * may be NULL. */
kb_status kb_yaml_merge(kb_document *document, const kb_yaml *base, const kb_yaml *over,
                        const kb_yaml **merged, kb_error *error);

/* Each replaces `*map` by a copy: with `key` set to a value, or to text that takes the place of
 * `where` in messages; or without `key`. To the first two, a NULL map is an empty one. */
kb_status kb_yaml_set(kb_document *document, const kb_yaml **map, const char *key,
                      const kb_yaml *value, kb_error *error);
kb_status kb_yaml_set_text(kb_document *document, const kb_yaml **map, const char *key,
                           const char *text, const kb_yaml *where, kb_error *error);
kb_status kb_yaml_remove(kb_document *document, const kb_yaml **map, const char *key,
                         kb_error *error);

/* The map that `--set KEY=VALUE` means. KEY may have dots, and VALUE is YAML:
 * "goal.radius=0.2" is {goal: {radius: 0.2}}. */
kb_status kb_yaml_setting(kb_document *document, const char *setting, const kb_yaml **map,
                          kb_error *error);

#endif
