#include "library/scenario.h"

#include "problems/keys/plugins.h"
#include "problems/plugins/defs.h"
#include "problems/yaml/overrides.h"

#include <stdlib.h>

enum { MAX_DEF_BYTES = 4096 };

const char *kb_version(void)
{
    return KB_VERSION;
}

kb_status kb_take_def(void *ours, size_t our_bytes, const void *given, const char *name,
                      kb_error *error)
{
    const size_t size = given ? *(const size_t *)given : 0;
    if (size <= sizeof size || size > MAX_DEF_BYTES)
        return kb_fail(error, KB_BAD_INPUT, "a %s needs its `size` set to sizeof(%s)", name, name);
    for (size_t i = our_bytes; i < size; i++) {
        if (((const char *)given)[i] != 0)
            return kb_fail(
                error, KB_BAD_INPUT,
                "the %s sets a member that libkinobench %s lacks; it needs a later release", name,
                KB_VERSION);
    }
    kb_def_copy(ours, our_bytes, given, size);
    return KB_OK;
}

kb_status kb_parse_map(kb_document *document, const char *name, const char *text,
                       const kb_yaml **map, kb_error *error)
{
    if (!text)
        return KB_OK;
    KB_TRY(kb_document_parse(document, name, text, strlen(text), map, error));
    return kb_yaml_expect(*map, KB_YAML_MAP, error);
}

locale_t kb_enter_c_locale(void)
{
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : (locale_t)0;
}

void kb_leave_c_locale(locale_t callers)
{
    if (callers)
        freelocale(uselocale(callers));
}

static kb_status load(kb_scenario *scenario, const kb_scenario_def *given, kb_document *scratch,
                      kb_error *error)
{
    kb_scenario_def def;
    const kb_yaml *entry = NULL, *map = NULL;
    KB_TRY(kb_take_def(&def, sizeof def, given, "kb_scenario_def", error));
    if (!def.problem && !def.yaml)
        return kb_fail(error, KB_BAD_INPUT, "a kb_scenario_def needs `problem` or `yaml`");
    for (; def.plugins && *def.plugins; def.plugins++)
        KB_TRY(kb_load_plugins_named(&scenario->files, (char *const *)def.plugins, 1, error));
    KB_TRY(kb_parse_map(scratch, "yaml", def.yaml, &entry, error));
    if (def.problem)
        KB_TRY(kb_yaml_set_text(scratch, &entry, "use", def.problem, &(kb_yaml){0}, error));
    KB_TRY(kb_problem_flatten(scratch, &scenario->files, entry, &map, error));
    KB_TRY(kb_problem_resolve(map, &scenario->files, &scenario->resolved, error));
    kb_viewer_init(&scenario->viewer, &scenario->resolved->problem);
    return KB_OK;
}

kb_status kb_scenario_load(const kb_scenario_def *def, kb_scenario **scenario, kb_error *error)
{
    *scenario = calloc(1, sizeof **scenario);
    if (!*scenario)
        return kb_fail_memory(error);
    kb_document scratch = {0};
    const locale_t callers = kb_enter_c_locale();
    const kb_status status = load(*scenario, def, &scratch, error);
    kb_leave_c_locale(callers);
    kb_document_free(&scratch);
    if (status != KB_OK) {
        kb_scenario_free(*scenario);
        *scenario = NULL;
    }
    return status;
}

void kb_scenario_free(kb_scenario *scenario)
{
    if (!scenario)
        return;
    kb_problem_free(scenario->resolved);
    kb_files_free(&scenario->files);
    free(scenario);
}

const kb_problem_view *kb_scenario_problem(const kb_scenario *scenario)
{
    return &scenario->viewer.view;
}
