/* A suite's `replay`: the engines on which each final plan is tried. Bit i of a set stands for
 * kb_engine_at(i). */
#ifndef KB_BENCH_FILES_REPLAY_KEY_H
#define KB_BENCH_FILES_REPLAY_KEY_H

#include "bench/files/values.h"
#include "core/text.h"

/* A name or a list of names; `value` may be NULL. KB_FAILED if this machine lacks one. */
kb_status kb_read_replays(const kb_yaml *value, unsigned *engines, kb_error *error);

/* Nothing for an empty set. */
void kb_write_replays(kb_text *json, unsigned engines);

#endif
