#include "bench/runner/build_info.h"

#include "commit.h"
#include "core/base/hash.h"
#include "kinobench/version.h"
#include "problems/plugins/python.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/utsname.h>

#ifdef __clang__
#define COMPILER __VERSION__ /* names the compiler too */
#else
#define COMPILER "gcc " __VERSION__
#endif

/* x86 has a model name. ARM has only numbers for its maker and its part, which follow whatever
 * `cpu` holds already. */
static void describe_cpu(kb_build_info *info)
{
    FILE *file = fopen("/proc/cpuinfo", "r");
    if (!file)
        return;
    char line[512], value[sizeof info->cpu];
    while (fgets(line, sizeof line, file) && line[0] != '\n') {
        const size_t used = strlen(info->cpu);
        if (sscanf(line, "model name : %127[^\n]", info->cpu) == 1)
            break;
        if (sscanf(line, "CPU implementer : %15s", value) == 1 ||
            sscanf(line, "CPU part : %15s", value) == 1)
            snprintf(info->cpu + used, sizeof info->cpu - used, " %.15s", value);
    }
    fclose(file);
}

/* Two builds of an edited tree have one commit. The link leads to the program that is running, even
 * if its file has been replaced since. */
static void describe_source(kb_build_info *info)
{
    snprintf(info->source, sizeof info->source, "%s", info->commit);
    const bool exact = !strstr(info->commit, "-dirty") && strcmp(info->commit, "unknown") != 0;
    FILE *program = exact ? NULL : fopen(kb_program_file(), "rbe");
    if (!program)
        return;
    char block[1 << 16];
    uint64_t hash = 0;
    while (!feof(program) && !ferror(program))
        hash = kb_hash_bytes(hash, block, fread(block, 1, sizeof block, program));
    fclose(program);
    snprintf(info->source, sizeof info->source, "%s+%08x", info->commit, (unsigned)hash);
}

kb_build_info kb_this_build(void)
{
    kb_build_info info = {KB_VERSION, KB_COMMIT, COMPILER, .cpu = "unknown", .host = "unknown"};
    struct utsname system;
    if (uname(&system) == 0) {
        snprintf(info.cpu, sizeof info.cpu, "%s", system.machine);
        snprintf(info.host, sizeof info.host, "%s", system.nodename);
    }
    describe_cpu(&info);
    describe_source(&info);
    return info;
}
