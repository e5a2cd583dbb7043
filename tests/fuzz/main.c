/* libFuzzer's entry. scripts/fuzz names the target in KINOBENCH_FUZZ_TARGET. */
#include "targets.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    const char *target = getenv("KINOBENCH_FUZZ_TARGET");
    kb_error error;
    fuzz_read(target ? target : "", bytes, size, &error);
    return 0;
}
