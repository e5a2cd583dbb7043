/* Which instruction set the lane code runs on. */
#ifndef KB_CORE_BASE_ISA_H
#define KB_CORE_BASE_ISA_H

#include "core/base/error.h"

#include <stdbool.h>

typedef enum kb_isa {
    KB_ISA_BASELINE, /* SSE2 or NEON */
    KB_ISA_AVX2,
    KB_ISA_AVX512,
    KB_ISA_COUNT,
} kb_isa;

const char *kb_isa_name(kb_isa isa);
bool kb_isa_supported(kb_isa isa);

/* The one that KINOBENCH_ISA names, else the widest that this processor has. An unknown name is
 * bad input; one that the processor lacks is a failure of the machine. */
kb_status kb_isa_pick(kb_isa *isa, kb_error *error);

/* For a function that lane code defines as KB_FOR_ISA(name): its declarations, given its function
 * type, and the initializer of an array of it that a kb_isa indexes. */
#ifdef __x86_64__
#define KB_DECLARE_FOR_ISAS(type, name) type name##_baseline, name##_avx2, name##_avx512
#define KB_TABLE_FOR_ISAS(name)                                                                    \
    {                                                                                              \
        name##_baseline, name##_avx2, name##_avx512                                                \
    }
#else
#define KB_DECLARE_FOR_ISAS(type, name) type name##_baseline
#define KB_TABLE_FOR_ISAS(name)                                                                    \
    {                                                                                              \
        name##_baseline                                                                            \
    }
#endif

#endif
