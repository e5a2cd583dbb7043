/* The readers that we wrote, each fed any bytes. One that crashes, leaks or hangs has a bug, and so
 * has one that refuses its input without a message. */
#ifndef TESTS_FUZZ_TARGETS_H
#define TESTS_FUZZ_TARGETS_H

#include "problems/files/files.h"

/* Reads the bytes as the target of that name does; each has a folder in tests/fuzz/seeds. Nothing
 * else is read from the disk. Aborts on a broken promise, or if there is no such target. */
kb_status fuzz_read(const char *target, const void *bytes, size_t size, kb_error *error);

#endif
