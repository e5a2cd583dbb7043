#include "problems/yaml/parameters.h"

#include "core/base/json.h"

#include <math.h>

const char *kb_parameter_name_at(const void *declared, size_t index)
{
    return ((const kb_parameter *)declared)[index].name;
}

void kb_parameter_range(const kb_parameter *declared, kb_text *text)
{
    switch (declared->type) {
    case KB_SWITCH:
        kb_text_printf(text, "true or false");
        break;
    case KB_CHOICE:
        for (const char *const *choice = declared->choices; *choice; choice++)
            kb_text_printf(text, "%s%s",
                           choice == declared->choices ? ""
                           : choice[1]                 ? ", "
                                                       : " or ",
                           *choice);
        break;
    case KB_POSITIVE:
        kb_text_printf(text, "above 0");
        if (isfinite(declared->max))
            kb_text_printf(text, ", up to %g", declared->max);
        break;
    case KB_INTEGER:
    case KB_REAL:
        if (isfinite(declared->min))
            kb_text_printf(text, "%sfrom %g", declared->type == KB_INTEGER ? "a whole number " : "",
                           declared->min);
        else
            kb_text_printf(text, "a %snumber", declared->type == KB_INTEGER ? "whole " : "");
        if (isfinite(declared->max))
            kb_text_printf(text, "%s to %g", isfinite(declared->min) ? "" : " up", declared->max);
        break;
    }
}

static kb_status read_numeric(const kb_yaml *value, const kb_parameter *declared, double *number,
                              kb_error *error)
{
    KB_TRY(kb_yaml_number(value, number, error));
    if ((declared->type == KB_POSITIVE ? *number > 0 : *number >= declared->min) &&
        *number <= declared->max && (declared->type != KB_INTEGER || *number == floor(*number)))
        return KB_OK;
    kb_text range = {0};
    kb_parameter_range(declared, &range);
    const kb_status status = kb_yaml_fail(value, error, "%s: must be %s, not %.80s", declared->name,
                                          kb_text_string(&range), value->text);
    kb_text_free(&range);
    return status;
}

kb_status kb_read_parameter(const kb_yaml *value, const kb_parameter *declared, double *number,
                            kb_error *error)
{
    if (!value)
        return KB_OK;
    if (declared->type == KB_SWITCH) {
        bool on = false;
        KB_TRY(kb_yaml_switch(value, &on, error));
        *number = on;
        return KB_OK;
    }
    if (declared->type == KB_CHOICE) {
        size_t index = 0;
        KB_TRY(kb_yaml_name(value, declared->name, NULL, kb_name_in_array, declared->choices,
                            &index, error));
        *number = (double)index;
        return KB_OK;
    }
    if (!declared->is_duration)
        return read_numeric(value, declared, number, error);
    KB_TRY(kb_yaml_duration(value, number, error));
    const kb_digits seconds = kb_exact(*number);
    kb_yaml plain = *value;
    plain.text = seconds.text;
    return read_numeric(&plain, declared, number, error);
}

kb_status kb_read_parameter_members(const kb_yaml *map, const kb_parameter *declared,
                                    double *values, kb_error *error)
{
    kb_parameters_default(declared, NULL, values);
    for (size_t i = 0; declared[i].name; i++)
        KB_TRY(
            kb_read_parameter(kb_yaml_get(map, declared[i].name), &declared[i], &values[i], error));
    return KB_OK;
}

kb_status kb_read_parameters(const kb_yaml *map, const char *owner, const kb_parameter *declared,
                             double *values, kb_error *error)
{
    KB_TRY(kb_yaml_expect(map, KB_YAML_MAP, error));
    for (size_t i = 0; map && i < map->count; i++) {
        size_t index = 0;
        KB_TRY(kb_yaml_name(map->keys[i], "parameter", owner, kb_parameter_name_at, declared,
                            &index, error));
        if (!kb_yaml_is_unset(map->items[i]))
            KB_TRY(kb_read_parameter(map->items[i], &declared[index], &values[index], error));
    }
    return KB_OK;
}

const char *kb_parameter_text(const kb_parameter *declared, double value, kb_digits *digits)
{
    if (declared->type == KB_SWITCH)
        return value != 0 ? "true" : "false";
    if (declared->type == KB_CHOICE)
        return declared->choices[(size_t)value];
    *digits = kb_exact(value);
    return digits->text;
}

void kb_write_parameter(kb_text *json, const kb_parameter *declared, double value)
{
    kb_digits digits;
    const char *text = kb_parameter_text(declared, value, &digits);
    if (declared->type == KB_CHOICE)
        kb_json_string(json, declared->name, text);
    else
        kb_json_raw(json, declared->name, text);
}

void kb_write_parameter_members(kb_text *json, const kb_parameter *declared, const double *values)
{
    for (size_t i = 0; declared[i].name; i++) {
        if (!kb_parameter_is_idle(declared, values, i))
            kb_write_parameter(json, &declared[i], values[i]);
    }
}

void kb_write_parameters(kb_text *json, const char *key, const kb_parameter *declared,
                         const double *values)
{
    kb_json_raw(json, key, "{");
    kb_write_parameter_members(json, declared, values);
    kb_json_close(json, "}");
}
