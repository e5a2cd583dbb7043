#include "bench/suites/variants.h"

#include "bench/suites/each.h"
#include "core/base/array.h"
#include "problems/keys/plugins.h"
#include "problems/keys/python.h"
#include "problems/yaml/named_file.h"
#include "problems/yaml/overrides.h"
#include "problems/yaml/parameters.h"
#include "solve/programs/program.h"

#include <glob.h>
#include <string.h>
#include <sys/stat.h>

typedef struct expansion {
    kb_document *document;
    kb_files *files;
    kb_status (*finish)(const struct expansion *in, const kb_yaml *map, const char *label);
    kb_variants *variants;
    size_t first; /* of the variants that this entry adds */
    kb_error *error;
} expansion;

/* The way from an entry down to a sweep: an index at each level. */
typedef struct route {
    size_t steps[KB_MAX_NESTING + 2], length;
} route;

static kb_status add(const expansion *in, const kb_yaml *map, const char *label)
{
    kb_variants *variants = in->variants;
    if (variants->count == KB_MAX_VARIANTS)
        return kb_yaml_fail(map, in->error,
                            "this takes the suite past the limit of %d problems or planners",
                            KB_MAX_VARIANTS);
    const char *suffix = *label ? kb_document_printf(in->document, "[%s]", label) : "";
    if (!suffix || !KB_RESERVE(variants->items, variants->capacity, variants->count + 1))
        return kb_fail_memory(in->error);
    variants->items[variants->count++] = (kb_variant){.map = map, .suffix = suffix};
    return KB_OK;
}

/* The matches have their folder already, so they stand where kb_yaml_path adds none. */
static kb_status add_matches(const expansion *in, const kb_yaml *map, const kb_yaml *use,
                             const glob_t *matches, const char *label)
{
    const size_t before = in->variants->count;
    const kb_yaml place = {.file = use->file};
    for (size_t i = 0; i < matches->gl_pathc; i++) {
        const char *path = matches->gl_pathv[i];
        if (path[strlen(path) - 1] == '/' || kb_same_file(path, use->file))
            continue;
        const kb_yaml *match = map;
        KB_TRY(kb_yaml_set_text(in->document, &match, "use", path, &place, in->error));
        KB_TRY(add(in, match, label));
    }
    if (in->variants->count == before)
        return kb_yaml_fail(use, in->error, "no file matches \"%.200s\"", use->text);
    return KB_OK;
}

/* Only what the user wrote is a pattern, not the folder that it is relative to. */
static void escape_folder(const char *path, const char *written, kb_text *pattern)
{
    size_t folder = strlen(path);
    for (size_t left = strlen(written);
         left > 0 && folder > 0 && path[folder - 1] == written[left - 1]; left--)
        folder--;
    for (size_t i = 0; path[i]; i++) {
        if (i < folder && strchr("*?[\\", path[i]))
            kb_text_append(pattern, "\\", 1);
        kb_text_append(pattern, &path[i], 1);
    }
}

static kb_status expand_each(const expansion *in, const kb_yaml *map, const char *label)
{
    kb_each each;
    if (in->files->sealed)
        return kb_yaml_fail(map, in->error, "each: a stored suite cannot search a folder");
    KB_TRY(kb_expand_each(in->document, map, in->variants->log, &each, in->error));
    for (size_t i = 0; i < each.count; i++) {
        KB_TRY(add(in, each.maps[i], label));
        in->variants->items[in->variants->count - 1].optional = each.skips_unusable;
    }
    return KB_OK;
}

static kb_status expand_glob(const expansion *in, const kb_yaml *map, const char *label)
{
    if (kb_yaml_get(map, "each"))
        return expand_each(in, map, label);
    const kb_yaml *use = kb_yaml_get(map, "use");
    if (!use || !strpbrk(use->text, "*?[") || !kb_names_a_file(use->text))
        return add(in, map, label);
    const char *path = NULL;
    KB_TRY(kb_yaml_path(in->document, use, &path, in->error));
    if (stat(path, &(struct stat){0}) == 0)
        return add(in, map, label);

    kb_text pattern = {0};
    glob_t matches = {0};
    escape_folder(path, use->text, &pattern);
    kb_status status;
    if (pattern.failed || glob(kb_text_string(&pattern), GLOB_MARK, NULL, &matches) == GLOB_NOSPACE)
        status = kb_fail_memory(in->error);
    else
        status = add_matches(in, map, use, &matches, label);
    globfree(&matches);
    kb_text_free(&pattern);
    return status;
}

/* The parameter that `name` names, which must have a way to be off, and not be off already. */
static kb_status read_part(const expansion *in, const kb_yaml *map, const kb_yaml *name,
                           const kb_parameter **part)
{
    const kb_yaml *use = NULL;
    size_t index = 0;
    if (kb_entry_is_program(map))
        return kb_yaml_fail(name, in->error, "a command has no parts to ablate; sweep them");
    KB_TRY(kb_yaml_require(map, "use", "a planner", &use, in->error));
    const kb_algorithm *algorithm = NULL;
    KB_TRY(kb_read_planner_name(in->files, use, &algorithm, in->error));
    KB_TRY(kb_yaml_name(name, "parameter", algorithm->name, kb_parameter_name_at,
                        algorithm->parameters, &index, in->error));
    *part = &algorithm->parameters[index];

    const kb_parameter_type type = (*part)->type;
    if (type != KB_SWITCH && ((type != KB_REAL && type != KB_INTEGER) || (*part)->min != 0))
        return kb_yaml_fail(name, in->error,
                            "%s cannot be turned off: it is no switch, nor a number that may be 0; "
                            "sweep it instead",
                            (*part)->name);
    double value = 1;
    KB_TRY(kb_read_parameter(kb_yaml_get(map, (*part)->name), *part, &value, in->error));
    if (value == 0)
        return kb_yaml_fail(name, in->error, "%s is off already, so there is nothing to ablate",
                            (*part)->name);
    return KB_OK;
}

/* The whole planner has every listed switch on, whatever the defaults and the problems' hints. */
static kb_status expand_ablation(const expansion *in, const kb_yaml *map, const char *label)
{
    const kb_yaml *names = kb_yaml_get(map, "ablate");
    const size_t count = kb_yaml_item_count(names);
    const kb_parameter *part = NULL;
    KB_TRY(kb_yaml_remove(in->document, &map, "ablate", in->error));
    for (size_t i = 0; i < count; i++) {
        const kb_yaml *name = kb_yaml_item(names, i);
        KB_TRY(read_part(in, map, name, &part));
        for (size_t earlier = 0; earlier < i; earlier++) {
            if (kb_compare_names(kb_yaml_item(names, earlier)->text, part->name) == 0)
                return kb_yaml_fail(name, in->error, "ablate has %s twice", part->name);
        }
        if (part->type == KB_SWITCH)
            KB_TRY(kb_yaml_set_text(in->document, &map, part->name, "on", name, in->error));
    }
    KB_TRY(add(in, map, label));

    for (size_t i = 0; i < count; i++) {
        const kb_yaml *name = kb_yaml_item(names, i), *without = map;
        KB_TRY(read_part(in, map, name, &part));
        const char *off = part->type == KB_SWITCH ? "off" : "0";
        const char *longer = kb_document_printf(in->document, "%s%s%s=%s", label, *label ? "," : "",
                                                part->name, off);
        if (!longer)
            return kb_fail_memory(in->error);
        KB_TRY(kb_yaml_set_text(in->document, &without, part->name, off, name, in->error));
        KB_TRY(add(in, without, longer));
    }
    return KB_OK;
}

/* {python: FILE.py:NAME} is another way to write {use: FILE.py:NAME}. */
static kb_status expand_planner(const expansion *in, const kb_yaml *map, const char *label)
{
    const kb_yaml *python = kb_yaml_get(map, "use") ? NULL : kb_yaml_get(map, "python");
    if (python && !kb_names_python(python->text))
        return kb_yaml_fail(python, in->error,
                            "python: takes a file and a class in it, such as mine.py:MyPlanner");
    if (python) {
        KB_TRY(kb_yaml_remove(in->document, &map, "python", in->error));
        KB_TRY(kb_yaml_set(in->document, &map, "use", python, in->error));
    }
    return expand_ablation(in, map, label);
}

/* The first in the file's order, or NULL. */
static const kb_yaml *find_sweep(const kb_yaml *value, route *way)
{
    if (kb_yaml_find(value, "sweep") >= 0)
        return value;
    for (size_t i = 0; i < value->count; i++) {
        way->steps[way->length++] = i;
        const kb_yaml *sweep = find_sweep(value->items[i], way);
        if (sweep)
            return sweep;
        way->length--;
    }
    return NULL;
}

/* A copy of `value` with `choice` at the end of the steps. NULL if memory ran out. */
static const kb_yaml *substitute(kb_document *document, const kb_yaml *value, const size_t *steps,
                                 size_t length, const kb_yaml *choice)
{
    if (length == 0)
        return choice;
    kb_yaml *copy = kb_document_value(document, value, value->kind, value->count);
    if (!copy)
        return NULL;
    copy->count = value->count;
    copy->keys = value->keys;
    memcpy(copy->items, value->items, value->count * sizeof *value->items);
    copy->items[*steps] = substitute(document, value->items[*steps], steps + 1, length - 1, choice);
    return copy->items[*steps] ? copy : NULL;
}

static void spell(const kb_yaml *value, kb_text *text)
{
    if (value->kind == KB_YAML_NULL || value->kind == KB_YAML_SCALAR) {
        kb_text_printf(text, "%s", value->text);
        return;
    }
    kb_text_append(text, value->keys ? "{" : "[", 1);
    for (size_t i = 0; i < value->count && text->size <= KB_MAX_LABEL; i++) {
        kb_text_printf(text, "%s%s%s", i > 0 ? "," : "", value->keys ? value->keys[i]->text : "",
                       value->keys ? ":" : "");
        spell(value->items[i], text);
    }
    kb_text_append(text, value->keys ? "}" : "]", 1);
}

/* `label` and then "key.key=value"; a list or a map too long for a legend goes by its number.
 * NULL if memory ran out. */
static const char *extend_label(kb_document *document, const char *label, const kb_yaml *map,
                                const route *way, const kb_yaml *choices, size_t index)
{
    const size_t longest = 32;
    const char *first = map->keys[way->steps[0]]->text;
    if (kb_compare_names(first, "use") == 0 || kb_compare_names(first, "name") == 0)
        return label; /* these show in the name already */

    kb_text text = {0}, choice = {0};
    kb_text_printf(&text, "%s%s", label, *label ? "," : "");
    for (size_t i = 0; i < way->length; map = map->items[way->steps[i++]]) {
        if (map->keys)
            kb_text_printf(&text, "%s%s", i > 0 ? "." : "", map->keys[way->steps[i]]->text);
        else
            kb_text_printf(&text, ".%zu", way->steps[i]);
    }
    spell(choices->items[index], &choice);
    if (choices->items[index]->count > 0 && choice.size > longest)
        kb_text_printf(&text, "=#%zu", index + 1);
    else
        kb_text_printf(&text, "=%s", kb_text_string(&choice));
    label = text.failed || choice.failed ? NULL : kb_document_printf(document, "%s", text.data);
    kb_text_free(&text);
    kb_text_free(&choice);
    return label;
}

static kb_status expand(const expansion *in, const kb_yaml *map, const char *label, size_t sweeps)
{
    static const char *const known[] = {"sweep", NULL};
    route way = {.length = 0};
    const kb_yaml *sweep = find_sweep(map, &way), *choices = NULL;
    if (!sweep)
        return in->finish(in, map, label);
    if (sweep == map)
        return kb_yaml_fail(map, in->error, "a sweep is the value of a key: KEY: {sweep: [...]}");
    if (sweeps == KB_MAX_SWEEPS)
        return kb_yaml_fail(sweep, in->error, "an entry has at most %d sweeps", KB_MAX_SWEEPS);
    KB_TRY(kb_yaml_keys(sweep, "a sweep", known, in->error));
    choices = sweep->items[0];
    KB_TRY(kb_yaml_expect(choices, KB_YAML_LIST, in->error));
    if (choices->count == 0)
        return kb_yaml_fail(choices, in->error, "a sweep needs a value");
    KB_TRY(kb_yaml_uncut_list(choices, false, in->error));
    /* [1,2, 4,8] may well be four values. Later variants meet the same sweep again. */
    if (in->variants->count == in->first && kb_yaml_uncut_list(choices, true, in->error) != KB_OK)
        kb_log_warning(in->variants->log, "%s", in->error->message);

    for (size_t i = 0; i < choices->count; i++) {
        const kb_yaml *chosen =
            substitute(in->document, map, way.steps, way.length, choices->items[i]);
        const char *longer = extend_label(in->document, label, map, &way, choices, i);
        if (!chosen || !longer)
            return kb_fail_memory(in->error);
        KB_TRY(expand(in, chosen, longer, sweeps + 1));
    }
    return KB_OK;
}

kb_status kb_expand_entry(kb_document *document, kb_files *files, const kb_yaml *entry,
                          bool is_problem, kb_variants *variants, kb_error *error)
{
    const kb_yaml *map = NULL;
    if (entry->kind == KB_YAML_SCALAR)
        KB_TRY(kb_yaml_set(document, &map, "use", entry, error));
    else
        map = entry;
    KB_TRY(kb_yaml_expect(map, KB_YAML_MAP, error));
    return expand(&(expansion){document, files, is_problem ? expand_glob : expand_planner, variants,
                               variants->count, error},
                  map, "", 0);
}

kb_status kb_expand_sweeps(kb_document *document, const kb_yaml *map, kb_variants *variants,
                           kb_error *error)
{
    KB_TRY(kb_yaml_expect(map, KB_YAML_MAP, error));
    return expand(&(expansion){document, NULL, add, variants, variants->count, error}, map, "", 0);
}
