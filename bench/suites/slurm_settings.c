#include "bench/suites/slurm_settings.h"

#include "core/base/array.h"
#include "core/base/json.h"

#include <string.h>

enum { MAX_OPTIONS = 200, DEFAULT_TASK_SECONDS = 600, DEFAULT_POLL_SECONDS = 30 };

/* sbatch takes the start of a long option for the whole, and --cluster for --clusters. */
static bool is_reserved(const char *option)
{
    static const char *const names[] = {"--array", "--job-name", "--output",    "--error",
                                        "--wrap",  "--wait",     "--test-only", "--clusters"};
    if (option[1] != '-')
        return strchr("aJoeWM", option[1]) != NULL;
    const size_t size = strcspn(option, "=");
    for (size_t i = 0; i < KB_COUNT(names); i++) {
        if (strncmp(names[i], option, size) == 0)
            return true;
    }
    return false;
}

kb_status kb_add_sbatch_option(kb_slurm_settings *settings, const char *option, kb_document *memory,
                               kb_error *error)
{
    const size_t name = strcspn(option, "=");
    if (option[0] != '-' || option[strspn(option, "-")] == '\0' || memchr(option, ' ', name))
        return kb_fail(
            error, KB_BAD_INPUT,
            "an option for sbatch is one word, such as --partition=short, not \"%.200s\"", option);
    if (is_reserved(option))
        return kb_fail(error, KB_BAD_INPUT,
                       "sbatch cannot be given %.*s: kinobench names, logs and follows its jobs "
                       "itself",
                       (int)name, option);
    if (settings->option_count == MAX_OPTIONS)
        return kb_fail(error, KB_BAD_INPUT, "sbatch gets at most %d options", MAX_OPTIONS);
    if (!settings->options)
        settings->options = kb_document_allocate(memory, MAX_OPTIONS, sizeof *settings->options);
    const char *copy = kb_document_printf(memory, "%s", option);
    if (!settings->options || !copy)
        return kb_fail_memory(error);
    settings->options[settings->option_count++] = copy;
    return KB_OK;
}

kb_status kb_read_slurm_settings(const kb_yaml *value, kb_document *memory,
                                 kb_slurm_settings *settings, kb_error *error)
{
    static const char *const known[] = {"options", "task_time", "poll", NULL};
    *settings = (kb_slurm_settings){.task_seconds = DEFAULT_TASK_SECONDS,
                                    .poll_seconds = DEFAULT_POLL_SECONDS};
    KB_TRY(kb_yaml_keys(value, "slurm", known, error));
    KB_TRY(kb_yaml_duration(kb_yaml_get(value, "task_time"), &settings->task_seconds, error));
    const kb_yaml *poll = kb_yaml_get(value, "poll"), *options = kb_yaml_get(value, "options");
    KB_TRY(kb_yaml_duration(poll, &settings->poll_seconds, error));
    if (settings->poll_seconds < 0.001)
        return kb_yaml_fail(poll, error, "poll: must be at least 1ms");

    for (size_t i = 0; options && i < kb_yaml_item_count(options); i++) {
        const kb_yaml *item = kb_yaml_item(options, i);
        const char *option = "";
        KB_TRY(kb_yaml_text(item, &option, error));
        KB_TRY(kb_yaml_blame(item, kb_add_sbatch_option(settings, option, memory, error), error));
    }
    return KB_OK;
}

void kb_write_slurm_settings(kb_text *out, const kb_slurm_settings *settings)
{
    if (settings->option_count == 0 && settings->task_seconds == DEFAULT_TASK_SECONDS &&
        settings->poll_seconds == DEFAULT_POLL_SECONDS)
        return;
    kb_text_printf(out, "slurm: {");
    kb_json_raw(out, "options", "[");
    for (size_t i = 0; i < settings->option_count; i++)
        kb_json_string(out, NULL, settings->options[i]);
    kb_json_close(out, "]");
    kb_json_number(out, "task_time", settings->task_seconds);
    kb_json_number(out, "poll", settings->poll_seconds);
    kb_text_printf(out, "}\n");
}
