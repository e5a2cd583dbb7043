#include "problems/plugins/defs.h"

#include "problems/plugins/view.h"
#include "problems/yaml/parameters.h"

#include <math.h>
#include <string.h>

void kb_def_copy(void *ours, size_t our_bytes, const void *its, size_t its_bytes)
{
    memset(ours, 0, our_bytes);
    memcpy(ours, its, its_bytes < our_bytes ? its_bytes : our_bytes);
}

kb_status kb_def_check_name(const char *what, const char *name, kb_error *error)
{
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_";
    if (!name || !*name)
        return kb_fail(error, KB_BAD_INPUT, "%s has no name", what);
    if (name[strspn(name, allowed)] || strlen(name) > KB_MAX_DEF_NAME)
        return kb_fail(error, KB_BAD_INPUT,
                       "%s is named \"%.80s\"; a name is at most %d letters, digits, - and _", what,
                       name, KB_MAX_DEF_NAME);
    return KB_OK;
}

static double nearest_allowed(const kb_parameter *p, double value)
{
    const bool whole = p->type != KB_REAL && p->type != KB_POSITIVE;
    const double lowest = p->type == KB_POSITIVE ? 0x1p-1022 : whole ? ceil(p->min) : p->min;
    return fmin(fmax(whole ? round(value) : value, lowest), whole ? floor(p->max) : p->max);
}

/* Within the range, since what is stored with a run is read and checked again to repeat it. */
static double derive(const void *context, const kb_problem *problem)
{
    const kb_parameter_def *def = context;
    kb_viewer viewer;
    kb_viewer_init(&viewer, problem);
    return nearest_allowed(&(kb_parameter){.type = def->type, .min = def->min, .max = def->max},
                           def->derive(&viewer.view));
}

/* Gives a switch and a choice the range that they imply. */
static kb_status settle_range(kb_parameter_def *def, kb_error *error)
{
    size_t count = def->type == KB_SWITCH ? 2 : 0;
    if ((unsigned)def->type > KB_CHOICE)
        return kb_fail(error, KB_BAD_INPUT, "its type is unknown");
    for (; def->type == KB_CHOICE && def->choices && def->choices[count]; count++) {
        if (count == KB_MAX_CHOICES)
            return kb_fail(error, KB_BAD_INPUT, "it has over %d choices", KB_MAX_CHOICES);
        KB_TRY(kb_def_check_name("a choice", def->choices[count], error));
    }
    if (def->type == KB_SWITCH || def->type == KB_CHOICE) {
        def->min = 0;
        def->max = (double)count - 1;
    }
    if (!(def->min <= def->max))
        return kb_fail(error, KB_BAD_INPUT, "it has no value that it could take");
    return KB_OK;
}

static kb_status read_parameter(kb_declared_parameters *declared, size_t index, kb_error *error)
{
    kb_parameter_def *def = &declared->defs[index];
    if (kb_find_name(def->name, kb_parameter_name_at, declared->list) >= 0)
        return kb_fail(error, KB_BAD_INPUT, "it is declared twice");
    KB_TRY(settle_range(def, error));
    kb_parameter *p = &declared->list[index];
    *p = (kb_parameter){def->name,     def->type,
                        def->standard, def->min,
                        def->max,      def->help ? def->help : "",
                        def->choices,  .derive_with = def->derive ? derive : NULL,
                        .context = def};
    if (!def->derive &&
        (!isfinite(p->default_value) || nearest_allowed(p, p->default_value) != p->default_value))
        return kb_fail(error, KB_BAD_INPUT, "its default, %g, is not a value that it takes",
                       p->default_value);
    return KB_OK;
}

kb_status kb_def_read_parameters(const kb_plugin_def *plugin, const kb_parameter_def *defs,
                                 kb_declared_parameters *declared, kb_error *error)
{
    for (size_t i = 0; defs; i++) {
        kb_parameter_def def;
        kb_def_copy(&def, sizeof def, (const char *)defs + i * plugin->parameter_bytes,
                    plugin->parameter_bytes);
        if (!def.name)
            break;
        if (i == KB_MAX_PARAMETERS)
            return kb_fail(error, KB_BAD_INPUT, "it has over %d parameters", KB_MAX_PARAMETERS);
        KB_TRY(kb_def_check_name("a parameter", def.name, error));
        declared->defs[i] = def;
        if (read_parameter(declared, i, error) != KB_OK) {
            kb_error_prefix(error, "the parameter %s: ", def.name);
            return KB_BAD_INPUT;
        }
    }
    return KB_OK;
}
