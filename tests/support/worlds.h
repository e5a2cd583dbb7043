/* Worlds from YAML, for tests that run in a sandbox. */
#ifndef TESTS_SUPPORT_WORLDS_H
#define TESTS_SUPPORT_WORLDS_H

#include "support/planning.h"

/* The terrain that this value of `terrain:` gives. It lives until the test ends. */
const kb_terrain *test_terrain(const char *yaml);

/* Fails the test unless reading the problem, or the terrain, is bad input with that in its message.
 */
void assert_problem_refused(const char *yaml, const char *message);
void assert_terrain_refused(const char *yaml, const char *message);

void write_bytes(const char *path, const void *bytes, size_t size);

#endif
