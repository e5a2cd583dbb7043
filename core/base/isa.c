#include "core/base/isa.h"

#include <stdlib.h>
#include <strings.h>

const char *kb_isa_name(kb_isa isa)
{
    static const char *const names[KB_ISA_COUNT] = {"baseline", "avx2", "avx512"};
    return names[isa];
}

bool kb_isa_supported(kb_isa isa)
{
#ifdef __x86_64__
    if (isa == KB_ISA_AVX2)
        return __builtin_cpu_supports("avx2");
    if (isa == KB_ISA_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
               __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
#endif
    return isa == KB_ISA_BASELINE;
}

kb_status kb_isa_pick(kb_isa *isa, kb_error *error)
{
    const char *named = getenv("KINOBENCH_ISA");
    if (named && !*named)
        named = NULL;

    for (int i = KB_ISA_COUNT - 1; i >= 0; i--) {
        *isa = (kb_isa)i;
        if (named && strcasecmp(named, kb_isa_name(*isa)) != 0)
            continue;
        if (kb_isa_supported(*isa))
            return KB_OK;
        if (named)
            return kb_fail(error, KB_FAILED, "KINOBENCH_ISA is %s, which this processor lacks",
                           named);
    }
    return kb_fail(error, KB_BAD_INPUT, "KINOBENCH_ISA is \"%s\"; use avx512, avx2 or baseline",
                   named);
}
