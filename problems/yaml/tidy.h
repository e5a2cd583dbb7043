/* Mends what editors, web pages and JSON writers produce and libyaml refuses. */
#ifndef KB_PROBLEMS_YAML_TIDY_H
#define KB_PROBLEMS_YAML_TIDY_H

#include "core/base/text.h"

/* In place, on text from kb_decode_text. Every line keeps its number. */
void kb_tidy_yaml(kb_text *text);

#endif
