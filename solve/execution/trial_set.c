#include "solve/execution/trial_set.h"

#include "core/base/json.h"

#include <stdio.h>
#include <string.h>

enum { MAX_SUBSTEPS = 1000, RANDOM_TRIALS = 100 };

const char *const kb_trial_set_keys[] = {"controller",  "engine", "substeps", "parameters",
                                         "set",         "noise",  "delay",    "sensor_noise",
                                         "start_noise", "trials", "seed",     NULL};

static bool is_percentage(const char *text)
{
    return text[0] != '\0' && text[strlen(text) - 1] == '%';
}

/* The number in a scalar, after so many bytes and before any percent sign. */
static kb_status read_end(const kb_yaml *value, size_t skipped, double *number, kb_error *error)
{
    if (!is_percentage(value->text))
        return kb_yaml_number(value, number, error);
    char digits[64];
    size_t size = strlen(value->text + skipped) - 1;
    while (size > 0 && value->text[skipped + size - 1] == ' ')
        size--;
    snprintf(digits, sizeof digits, "%.*s", (int)size, value->text + skipped);
    return kb_yaml_blame(value, kb_parse_number(digits, number, error), error);
}

static kb_status read_range(const kb_yaml *value, kb_spread *spread, kb_error *error)
{
    if (value->count != 2 ||
        is_percentage(value->items[0]->text) != is_percentage(value->items[1]->text))
        return kb_yaml_fail(value, error, "a range is written [0.9, 1.1], [-10%%, +5%%] or ±10%%");
    spread->relative = is_percentage(value->items[0]->text);
    KB_TRY(read_end(value->items[0], 0, &spread->low, error));
    KB_TRY(read_end(value->items[1], 0, &spread->high, error));
    if (spread->low > spread->high)
        return kb_yaml_fail(value, error, "a range has its lower end first");
    return KB_OK;
}

kb_status kb_read_spread(const kb_yaml *value, kb_spread *spread, kb_error *error)
{
    static const char *const both_ways[] = {"±", "+-", "+/-", NULL};
    const char *text = NULL;
    *spread = (kb_spread){0};
    if (value->kind == KB_YAML_LIST)
        return read_range(value, spread, error);
    KB_TRY(kb_yaml_text(value, &text, error));
    spread->relative = is_percentage(text);
    if (!spread->relative) {
        spread->is_word = kb_parse_number(text, &spread->low, &(kb_error){0}) != KB_OK;
        spread->high = spread->low;
        return KB_OK;
    }
    for (const char *const *sign = both_ways; *sign; sign++) {
        if (strncmp(text, *sign, strlen(*sign)) != 0)
            continue;
        KB_TRY(read_end(value, strlen(*sign), &spread->high, error));
        spread->high = fabs(spread->high);
        spread->low = 0 - spread->high;
        return KB_OK;
    }
    if (text[0] != '+' && text[0] != '-')
        return kb_yaml_fail(value, error,
                            "\"%.40s\" needs a sign: +%.40s is more, -%.40s is less, and +-%.40s "
                            "is drawn between them",
                            text, text, text, text);
    KB_TRY(read_end(value, 0, &spread->low, error));
    spread->high = spread->low;
    return KB_OK;
}

static kb_status read_parameters(kb_trial_set *set, kb_error *error)
{
    KB_TRY(kb_yaml_expect(set->parameters, KB_YAML_MAP, error));
    for (size_t i = 0; set->parameters && i < set->parameters->count; i++) {
        kb_spread spread;
        KB_TRY(kb_read_spread(set->parameters->items[i], &spread, error));
        set->draws_parameters |= spread.low < spread.high;
    }
    return KB_OK;
}

/* Leaves NULL if all the deviations are 0. */
static kb_status read_deviations(const kb_yaml *value, const kb_yaml **kept, kb_error *error)
{
    const bool is_map = value && value->kind == KB_YAML_MAP;
    for (size_t i = 0; i < (is_map ? value->count : 1); i++) {
        double deviation = 0;
        KB_TRY(kb_yaml_not_negative(is_map ? value->items[i] : value, &deviation, error));
        if (deviation > 0)
            *kept = value;
    }
    return KB_OK;
}

static kb_status read_count(const kb_yaml *map, const char *key, uint64_t max, uint64_t *count,
                            kb_error *error)
{
    KB_TRY(kb_yaml_count(kb_yaml_get(map, key), count, error));
    if (*count < 1 || *count > max)
        return kb_yaml_fail(kb_yaml_get(map, key), error, "%s: must be from 1 to %d", key,
                            (int)max);
    return KB_OK;
}

static kb_status read_keys(const kb_yaml *map, kb_trial_set *set, kb_error *error)
{
    const kb_yaml *engine = kb_yaml_get(map, "engine"), *noise = kb_yaml_get(map, "noise");
    size_t index = 0;
    uint64_t substeps = 1;
    KB_TRY(kb_read_feedback(kb_yaml_get(map, "controller"), &set->controller, error));
    KB_TRY(kb_yaml_name(engine, "engine", NULL, kb_engine_name_at, NULL, &index, error));
    set->engine = engine ? kb_engine_at(index) : NULL;
    KB_TRY(read_count(map, "substeps", MAX_SUBSTEPS, &substeps, error));
    set->substeps = (uint32_t)substeps;
    set->parameters = kb_yaml_get(map, "parameters");
    KB_TRY(read_parameters(set, error));
    set->set = kb_yaml_get(map, "set");
    KB_TRY(kb_yaml_expect(set->set, KB_YAML_MAP, error));
    for (size_t i = 0; set->set && i < set->set->count; i++)
        KB_TRY(kb_yaml_name(set->set->keys[i], "key", "a problem", kb_problem_key_at, NULL, &index,
                            error));
    KB_TRY(kb_yaml_not_negative(noise, &set->noise, error));
    if (set->noise > 1)
        return kb_yaml_fail(noise, error,
                            "noise: is a share of each control's range, from 0 to 1, not %g",
                            set->noise);
    KB_TRY(read_deviations(kb_yaml_get(map, "sensor_noise"), &set->sensor_noise, error));
    KB_TRY(read_deviations(kb_yaml_get(map, "start_noise"), &set->start_noise, error));
    KB_TRY(kb_yaml_duration(kb_yaml_get(map, "delay"), &set->delay, error));

    if (set->draws_parameters || set->noise > 0 || set->sensor_noise || set->start_noise)
        set->trials = RANDOM_TRIALS;
    KB_TRY(read_count(map, "trials", KB_MAX_TRIALS, &set->trials, error));
    return kb_yaml_count(kb_yaml_get(map, "seed"), &set->seed, error);
}

static void write_end(kb_text *json, double number, bool relative)
{
    char text[40];
    snprintf(text, sizeof text, "%s%s%%", number < 0 ? "" : "+", kb_exact(number + 0.0).text);
    if (relative)
        kb_json_string(json, NULL, text);
    else
        kb_json_number(json, NULL, number);
}

static void write_spread(kb_text *json, const kb_yaml *value)
{
    kb_spread spread;
    kb_read_spread(value, &spread, &(kb_error){0});
    if (spread.is_word) {
        kb_json_string(json, NULL, value->text);
    } else if (spread.low == spread.high) {
        write_end(json, spread.low, spread.relative);
    } else {
        kb_json_raw(json, NULL, "[");
        write_end(json, spread.low, spread.relative);
        write_end(json, spread.high, spread.relative);
        kb_json_close(json, "]");
    }
}

/* With its keys in order. */
static void write_map(kb_text *json, const kb_yaml *map,
                      void (*write)(kb_text *json, const kb_yaml *value))
{
    kb_json_raw(json, NULL, "{");
    for (const char *last = NULL;;) {
        size_t next = map->count;
        for (size_t i = 0; i < map->count; i++) {
            const char *key = map->keys[i]->text;
            if ((!last || kb_compare_names(key, last) > 0) &&
                (next == map->count || kb_compare_names(key, map->keys[next]->text) < 0))
                next = i;
        }
        if (next == map->count)
            break;
        last = map->keys[next]->text;
        kb_json_key(json, last);
        write(json, map->items[next]);
    }
    kb_json_close(json, "}");
}

static void write_value(kb_text *json, const kb_yaml *value)
{
    double number = 0;
    if (value->kind == KB_YAML_MAP) {
        write_map(json, value, write_value);
    } else if (value->kind == KB_YAML_LIST) {
        kb_json_raw(json, NULL, "[");
        for (size_t i = 0; i < value->count; i++)
            write_value(json, value->items[i]);
        kb_json_close(json, "]");
    } else if (value->kind == KB_YAML_NULL) {
        kb_json_raw(json, NULL, "null");
    } else if (kb_parse_number(value->text, &number, &(kb_error){0}) == KB_OK &&
               fabs(number) < 0x1p53) {
        kb_json_number(json, NULL, number);
    } else {
        kb_json_string(json, NULL, value->text);
    }
}

static void write_given(kb_text *json, const char *key, const kb_yaml *value)
{
    if (!value)
        return;
    kb_json_key(json, key);
    write_value(json, value);
}

static void write_keys(const kb_trial_set *set, kb_text *json)
{
    kb_json_raw(json, NULL, "{");
    kb_write_feedback(json, "controller", &set->controller);
    if (set->engine)
        kb_json_string(json, "engine", set->engine->name);
    if (set->substeps > 1)
        kb_json_count(json, "substeps", set->substeps);
    if (set->parameters) {
        kb_json_key(json, "parameters");
        write_map(json, set->parameters, write_spread);
    }
    write_given(json, "set", set->set);
    if (set->noise > 0)
        kb_json_number(json, "noise", set->noise);
    write_given(json, "sensor_noise", set->sensor_noise);
    write_given(json, "start_noise", set->start_noise);
    if (set->delay > 0)
        kb_json_number(json, "delay", set->delay);
    kb_json_count(json, "trials", set->trials);
    kb_json_count(json, "seed", set->seed);
    kb_json_close(json, "}");
}

kb_status kb_read_trial_set(kb_document *document, const kb_yaml *map, kb_trial_set *set,
                            kb_error *error)
{
    *set = (kb_trial_set){.trials = 1, .seed = 1, .map = map};
    KB_TRY(kb_yaml_keys(map, "a set of trials", kb_trial_set_keys, error));
    KB_TRY(read_keys(map, set, error));
    if (set->parameters && set->parameters->count == 0)
        set->parameters = NULL;
    if (set->set && set->set->count == 0)
        set->set = NULL;
    kb_text json = {0};
    write_keys(set, &json);
    return kb_document_keep(document, &json, &set->json, error);
}
