#include "solve/episodes/selecting.h"

#include "planners/lattice/selector.h"
#include "solve/programs/session.h"

#include <stdio.h>
#include <strings.h>

static const char prefix[] = "tseasl+";
static const kb_parameter own[KB_SELECTOR_PARAMETER_COUNT] = {KB_SELECTOR_PARAMETERS};

typedef struct selecting {
    kb_algorithm algorithm;
    kb_parameter parameters[KB_MAX_PARAMETERS + 1];
    char name[];
} selecting;

const char *kb_selected_name(const char *name)
{
    return strncasecmp(name, prefix, strlen(prefix)) == 0 ? name + strlen(prefix) : NULL;
}

static kb_status check_parameters(const kb_algorithm *inner, kb_error *error)
{
    if (kb_parameters_count(inner->parameters) + KB_SELECTOR_PARAMETER_COUNT > KB_MAX_PARAMETERS)
        return kb_fail(error, KB_BAD_INPUT,
                       "with tseasl's, %s has more than the limit of %d parameters", inner->name,
                       KB_MAX_PARAMETERS);
    for (size_t i = 0; i < KB_SELECTOR_PARAMETER_COUNT; i++) {
        if (kb_parameters_find(inner->parameters, own[i].name) >= 0)
            return kb_fail(error, KB_BAD_INPUT,
                           "tseasl cannot wrap %s: both have a parameter \"%s\"", inner->name,
                           own[i].name);
    }
    return KB_OK;
}

kb_status kb_add_selector(kb_files *files, const kb_algorithm **algorithm, kb_error *error)
{
    const kb_algorithm *inner = *algorithm;
    if (inner == &kb_command_planner)
        return kb_fail(error, KB_BAD_INPUT,
                       "tseasl is for episodes, and a command cannot replan; make it a plugin");
    const size_t count = kb_parameters_count(inner->parameters);
    const size_t name_size = sizeof prefix + strlen(inner->name);
    const uint64_t key =
        kb_hash_bytes(kb_hash_bytes(0, prefix, sizeof prefix), inner->name, strlen(inner->name));
    KB_TRY(check_parameters(inner, error));
    selecting *made = kb_files_find_shared(files, key);
    if (!made)
        made = kb_files_share(files, key, sizeof *made + name_size);
    if (!made)
        return kb_fail_memory(error);
    kb_release_shared(made); /* `files` still holds it */

    snprintf(made->name, name_size, "%s%s", prefix, inner->name);
    memcpy(made->parameters, inner->parameters, count * sizeof *own);
    memcpy(made->parameters + count, own, sizeof own);
    made->algorithm = *inner;
    made->algorithm.name = made->name;
    made->algorithm.summary = "in episodes, keeps the last plan unless a new one is much cheaper";
    made->algorithm.parameters = made->parameters;
    *algorithm = &made->algorithm;
    return KB_OK;
}

const double *kb_selector_parameters(const kb_algorithm *algorithm, const double *parameters)
{
    const size_t count = kb_parameters_count(algorithm->parameters);
    const bool named = strcmp(algorithm->name, "tseasl") == 0 || kb_selected_name(algorithm->name);
    return named && count >= KB_SELECTOR_PARAMETER_COUNT
               ? parameters + count - KB_SELECTOR_PARAMETER_COUNT
               : NULL;
}
