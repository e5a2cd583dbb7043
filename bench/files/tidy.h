/* Mends what editors, web pages and JSON writers produce and libyaml refuses. */
#ifndef KB_BENCH_FILES_TIDY_H
#define KB_BENCH_FILES_TIDY_H

#include "core/text.h"

/* In place, on text from kb_decode_text. Every line keeps its number. */
void kb_tidy_yaml(kb_text *text);

#endif
