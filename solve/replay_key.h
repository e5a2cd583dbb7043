/* A suite's `replay`: the engines on which each final plan is tried. Bit i of a set stands for
 * kb_engine_at(i), and KB_REPLAY_FINE for the run's own at a tenth of its step. */
#ifndef KB_SOLVE_REPLAY_KEY_H
#define KB_SOLVE_REPLAY_KEY_H

#include "core/base/text.h"
#include "problems/yaml/values.h"

enum { KB_REPLAY_FINE = 1 << 16 };

/* A name or a list of names; `value` may be NULL. KB_FAILED if this machine lacks one. */
kb_status kb_read_replays(const kb_yaml *value, unsigned *engines, kb_error *error);

/* Nothing for an empty set. */
void kb_write_replays(kb_text *json, unsigned engines);

#endif
