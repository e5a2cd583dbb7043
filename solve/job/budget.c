#include "solve/job/budget.h"

#include "core/base/json.h"

/* In a kb_budget 0 is no limit, which nobody means by writing it. */
static kb_status refuse_zero(const kb_yaml *budget, const char *key, bool zero, kb_error *error)
{
    const kb_yaml *value = kb_yaml_get(budget, key);
    if (value && zero)
        return kb_yaml_fail(value, error, "a budget's %s must be above 0", key);
    return KB_OK;
}

kb_status kb_read_budget(const kb_yaml *value, kb_budget *budget, kb_error *error)
{
    static const char *const known[] = {"time", "iterations", "steps", "memory", "stop", NULL};
    static const char *const stops[] = {"budget", "first", NULL};
    KB_TRY(kb_yaml_keys(value, "a budget", known, error));
    KB_TRY(kb_yaml_duration(kb_yaml_get(value, "time"), &budget->seconds, error));
    KB_TRY(kb_yaml_count(kb_yaml_get(value, "iterations"), &budget->iterations, error));
    KB_TRY(kb_yaml_count(kb_yaml_get(value, "steps"), &budget->steps, error));
    KB_TRY(kb_yaml_size(kb_yaml_get(value, "memory"), &budget->bytes, error));
    size_t stop = budget->stop_first;
    KB_TRY(kb_yaml_name(kb_yaml_get(value, "stop"), "stop", "a budget", kb_name_in_array, stops,
                        &stop, error));
    budget->stop_first = stop == 1;

    KB_TRY(refuse_zero(value, "time", budget->seconds == 0, error));
    KB_TRY(refuse_zero(value, "iterations", budget->iterations == 0, error));
    KB_TRY(refuse_zero(value, "steps", budget->steps == 0, error));
    const kb_yaml *time = kb_yaml_get(value, "time"), *memory = kb_yaml_get(value, "memory");
    if (time && budget->seconds > 365 * 86400)
        return kb_yaml_fail(time, error, "a budget's time is at most 365 days");
    if (memory && budget->bytes < 1000000)
        return kb_yaml_fail(memory, error,
                            "a budget's memory is at least 1MB; a number with no unit is bytes");
    return KB_OK;
}

void kb_write_budget(kb_text *json, const char *key, const kb_budget *budget)
{
    kb_json_raw(json, key, "{");
    if (budget->seconds > 0)
        kb_json_number(json, "time", budget->seconds);
    if (budget->iterations > 0)
        kb_json_count(json, "iterations", budget->iterations);
    if (budget->steps > 0)
        kb_json_count(json, "steps", budget->steps);
    if (budget->bytes > 0)
        kb_json_count(json, "memory", budget->bytes);
    if (budget->stop_first)
        kb_json_string(json, "stop", "first");
    kb_json_close(json, "}");
}
