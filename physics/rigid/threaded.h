/* One simulator that spreads each batch over several, each in a thread of its own. Since an edge's
 * answer depends on that edge alone, it is the same as one simulator gives. */
#ifndef KB_PHYSICS_RIGID_THREADED_H
#define KB_PHYSICS_RIGID_THREADED_H

#include "physics/engine.h"

enum { KB_MAX_THREADS = 256 };

/* The simulator for a run: over so many threads, of which the caller's is one. Under two
 * it is the engine's own. More need a rigid-body engine. With `pins`, if the caller may use just as
 * many CPUs, each thread is pinned to one until the simulator is destroyed. */
kb_status kb_threaded_create(const kb_problem *problem, const kb_engine *engine, size_t threads,
                             bool pins, kb_simulator **simulator, kb_error *error);

#endif
