/* A benchmark ends at its first failure. */
#ifndef KB_TESTS_BENCHMARKS_REQUIRE_H
#define KB_TESTS_BENCHMARKS_REQUIRE_H

#include "kinobench/types.h"

#include <stdio.h>
#include <stdlib.h>

static kb_error error;

/* Of a call that was given `&error`. */
static inline void require(kb_status status)
{
    if (status != KB_OK) {
        fprintf(stderr, "%s\n", error.message);
        exit(EXIT_FAILURE);
    }
}

#endif
