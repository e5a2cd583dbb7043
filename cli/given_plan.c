#include "cli/given_plan.h"

#include "cli/pitfalls.h"
#include "cli/plugin_option.h"
#include "cli/terminal.h"
#include "physics/checker/plan_sampler.h"
#include "problems/controls_file.h"

#include <string.h>

static bool looks_like_a_plan(const char *text)
{
    return text[strspn(text, " \t\r\n")] == '{' || strstr(text, "edges") || strstr(text, "actions");
}

/* A table's remarks may hold any word, so whatever reads as a table is one. */
static kb_status try_table(kb_given_plan *given, kb_error *error)
{
    const kb_file *file = given->file;
    kb_status status = kb_controls_parse(file, &given->resolved->problem, &given->plan, error);
    given->is_table = status == KB_OK;
    if (status != KB_BAD_INPUT)
        return status;
    kb_text text = {0};
    kb_error ignored;
    if (kb_decode_text(file->path, kb_text_string(&file->bytes), file->bytes.size, &text,
                       &ignored) == KB_OK &&
        looks_like_a_plan(kb_text_string(&text)))
        status = KB_OK;
    kb_text_free(&text);
    return status;
}

kb_status kb_call_plan(const kb_call *call, bool takes_table, kb_given_plan *given, kb_error *error)
{
    return kb_call_plan_on(call, kb_call_option(call, "engine"), takes_table, given, error);
}

kb_status kb_call_plan_on(const kb_call *call, const char *engine, bool takes_table,
                          kb_given_plan *given, kb_error *error)
{
    KB_TRY(kb_call_plugins(call, &given->files, error));
    KB_TRY(kb_problem_load_from(&given->files, kb_call_argument(call, 0), engine, &given->resolved,
                                error));
    kb_warn_of_problem_files(given->resolved);
    return kb_given_plan_read(given, kb_call_input(call, 1), takes_table, error);
}

kb_status kb_given_plan_read(kb_given_plan *given, const char *path, bool takes_table,
                             kb_error *error)
{
    given->origin = (kb_plan_origin){0};
    KB_TRY(kb_files_read(&given->files, path, &given->file, error));
    if (takes_table)
        KB_TRY(try_table(given, error));
    if (given->is_table)
        return KB_OK;
    const kb_text *bytes = &given->file->bytes;
    const kb_yaml *root = NULL;
    KB_TRY(kb_document_parse(&given->document, given->file->path, kb_text_string(bytes),
                             bytes->size, &root, error));
    return kb_plan_from_json(root, &given->resolved->problem, &given->plan, &given->origin, error);
}

void kb_given_plan_free(kb_given_plan *given)
{
    kb_plan_free(&given->plan);
    kb_document_free(&given->document);
    kb_files_free(&given->files);
    kb_problem_free(given->resolved);
}

kb_status kb_given_plan_can_be_followed(const kb_given_plan *given, kb_error *error)
{
    double duration;
    const kb_status status =
        kb_plan_duration(&given->plan, given->resolved->problem.time_step, &duration, error);
    if (status != KB_OK)
        kb_error_prefix(error, "%s: ", given->file->path);
    return status;
}

bool kb_warn_of_origin(const kb_given_plan *given)
{
    const kb_plan_origin *origin = &given->origin;
    const char *problem = given->resolved->problem.name, *engine = given->resolved->engine->name;
    const bool foreign = origin->engine && kb_compare_names(origin->engine, engine) != 0;
    if (origin->problem && kb_compare_names(origin->problem, problem) != 0)
        kb_warn("the plan was made for %s, and is checked against %s", origin->problem, problem);
    if (foreign)
        kb_warn("the plan was made on %s and is replayed on %s, so it is judged by its controls",
                origin->engine, engine);
    return foreign;
}
