/* Where in its file a character of a scalar stood. */
#ifndef KB_PROBLEMS_YAML_SOURCE_H
#define KB_PROBLEMS_YAML_SOURCE_H

#include "problems/yaml/document.h"

/* The scalar, with the line and column of the byte at `offset` in its text, through any quotes,
 * escapes and folded lines. A blank, or the end, is just after the character before it. */
kb_yaml kb_yaml_place_in(const kb_yaml *scalar, size_t offset);

#endif
