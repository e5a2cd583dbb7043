#include "problems/plugins/wrapped.h"

#include "core/base/hash.h"
#include "planners/planners.h"

#include <stdio.h>
#include <strings.h>

typedef struct wrapped {
    kb_algorithm algorithm;
    kb_parameter parameters[KB_MAX_PARAMETERS + 1];
    char name[];
} wrapped;

const kb_algorithm *kb_outer_planner(const char *name)
{
    for (size_t i = 0; kb_algorithm_at(i); i++) {
        const kb_algorithm *outer = kb_algorithm_at(i);
        const size_t length = strlen(outer->name);
        if (outer->wrapper && strncasecmp(name, outer->name, length) == 0 && name[length] == '+')
            return outer;
    }
    return NULL;
}

const char *kb_inner_planner_name(const char *name)
{
    return kb_outer_planner(name) ? strchr(name, '+') + 1 : name;
}

static kb_status check_pair(const kb_algorithm *outer, const kb_algorithm *inner, kb_error *error)
{
    const kb_parameter *added = outer->wrapper->parameters;
    if (inner->external)
        return kb_fail(error, KB_BAD_INPUT,
                       "%s is for episodes, and a command cannot replan; make it a plugin",
                       outer->name);
    if (kb_parameters_count(inner->parameters) + kb_parameters_count(added) > KB_MAX_PARAMETERS)
        return kb_fail(error, KB_BAD_INPUT,
                       "with %s's, %s has more than the limit of %d parameters", outer->name,
                       inner->name, KB_MAX_PARAMETERS);
    for (; added->name; added++) {
        if (kb_parameters_find(inner->parameters, added->name) >= 0)
            return kb_fail(error, KB_BAD_INPUT, "%s cannot wrap %s: both have a parameter \"%s\"",
                           outer->name, inner->name, added->name);
    }
    return KB_OK;
}

kb_status kb_wrap_planner(kb_files *files, const kb_algorithm *outer,
                          const kb_algorithm **algorithm, kb_error *error)
{
    const kb_algorithm *inner = *algorithm;
    const kb_wrapper *wrapper = outer->wrapper;
    const size_t count = kb_parameters_count(inner->parameters);
    const size_t name_size = strlen(outer->name) + sizeof "+" + strlen(inner->name);
    const uint64_t key = kb_hash_text(kb_hash_text(0, outer->name), inner->name);
    KB_TRY(check_pair(outer, inner, error));
    wrapped *made = kb_files_find_shared(files, key);
    if (!made)
        made = kb_files_share(files, key, sizeof *made + name_size);
    if (!made)
        return kb_fail_memory(error);
    kb_release_shared(made); /* `files` still holds it */
    *algorithm = &made->algorithm;
    if (made->algorithm.name) /* another thread may be running it */
        return KB_OK;

    snprintf(made->name, name_size, "%s+%s", outer->name, inner->name);
    memcpy(made->parameters, inner->parameters, count * sizeof(kb_parameter));
    memcpy(made->parameters + count, wrapper->parameters,
           kb_parameters_count(wrapper->parameters) * sizeof(kb_parameter));
    made->algorithm = *inner;
    made->algorithm.name = made->name;
    made->algorithm.summary = wrapper->summary;
    made->algorithm.parameters = made->parameters;
    made->algorithm.wrapper = wrapper;
    return KB_OK;
}
