#include "solve/init/init.h"
#include "cli/command.h"
#include "cli/terminal.h"
#include "problems/files/output_file.h"
#include "solve/experiment.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static kb_status read_arguments(const kb_strings *given, kb_document *memory, const kb_yaml **map,
                                kb_error *error)
{
    const kb_yaml nowhere = {.text = ""};
    kb_yaml *made = kb_document_value(memory, &nowhere, KB_YAML_MAP, given->count);
    if (!made)
        return kb_fail_memory(error);
    for (; made->count < given->count; made->count++) {
        const char *text = given->items[made->count], *sign = strchr(text, '=');
        if (!sign || sign == text || *text == '-')
            return kb_fail(error, KB_BAD_INPUT, "--arg: expected NAME=VALUE, not \"%.80s\"", text);
        const char *name =
            kb_document_printf(memory, "%.*s", (int)(sign - text) - (sign[-1] == ':'), text);
        made->keys[made->count] = name ? kb_document_scalar(memory, &nowhere, name) : NULL;
        made->items[made->count] = kb_document_scalar(memory, &nowhere, sign + 1);
        if (!made->keys[made->count] || !made->items[made->count])
            return kb_fail_memory(error);
    }
    *map = made;
    return KB_OK;
}

/* The real path of the folder that holds `path`, with a slash at its end; NULL if there is none. */
static const char *folder_of(kb_document *memory, const char *path)
{
    char real[PATH_MAX];
    const char *folder =
        kb_document_printf(memory, "%.*s.", (int)(kb_base_name(path) - path), path);
    return folder && realpath(folder, real)
               ? kb_document_printf(memory, "%s%s", real, real[1] ? "/" : "")
               : NULL;
}

/* From `folder`, if the two have a folder in common, so that they can move together. */
static const char *relative_path(kb_document *memory, const char *folder, const char *path)
{
    size_t shared = 0;
    for (size_t i = 0; folder && folder[i] && folder[i] == path[i]; i++)
        shared = path[i] == '/' ? i + 1 : shared;
    if (shared <= 1)
        return path;
    const char *way =
        kb_document_printf(memory, "%s%s", strchr("$~", path[shared]) ? "./" : "", path + shared);
    for (const char *at = folder + shared; way && *at; at++)
        way = *at == '/' ? kb_document_printf(memory, "../%s", way) : way;
    return way;
}

static kb_status prepare(const kb_call *call, const char *output, kb_document *memory,
                         kb_init_request *request, kb_error *error)
{
    static const char *const expanders[] = {"builtin", "program", NULL};
    const char *path = kb_call_argument(call, 0), *expander = kb_call_option(call, "xacro");
    size_t index = 0;
    if (expander)
        KB_TRY(
            kb_parse_name(expander, "--xacro", NULL, kb_name_in_array, expanders, &index, error));
    request->file.by_program = index == 1;
    KB_TRY(read_arguments(kb_call_values(call, "arg"), memory, &request->file.arguments, error));
    errno = 0;
    if (!kb_is_regular_file(path))
        return kb_fail(error, KB_BAD_INPUT, "cannot read %s: %s", path,
                       errno ? strerror(errno) : "it is not a file");
    if (output && kb_same_file(path, output))
        return kb_fail(error, KB_BAD_INPUT, "-o %s would replace the robot's own file", output);
    if (output)
        KB_TRY(kb_output_check(output, error));

    const char *folder = folder_of(memory, path);
    request->file.path =
        folder ? kb_document_printf(memory, "%s%s", folder, kb_base_name(path)) : NULL;
    request->written_path =
        request->file.path
            ? relative_path(memory, output ? folder_of(memory, output) : NULL, request->file.path)
            : NULL;
    request->problem_path = output ? output : "PROBLEM";
    request->engine = kb_call_option(call, "engine");
    return request->written_path ? KB_OK : kb_fail_memory(error);
}

static kb_status init(kb_call *call, kb_error *error)
{
    const char *output = kb_call_option(call, "output");
    output = output && strcmp(output, "-") == 0 ? NULL : output;
    kb_document memory = {0};
    kb_text problem = {0}, kind = {0};
    kb_init_request request = {.log = &kb_terminal_log};
    kb_status status = prepare(call, output, &memory, &request, error);
    if (status == KB_OK)
        status = kb_init_problem(&request, &problem, &kind, error);
    if (status == KB_OK)
        status = kb_output_write(output ? output : "-", problem.data, problem.size, error);
    if (status == KB_OK && output)
        printf("%s looks like %s. The comments in %s say what was guessed. To plan:\n  kinobench "
               "solve %s --time 10s\n",
               kb_base_name(request.file.path), kind.data, output, output);
    kb_text_free(&problem);
    kb_text_free(&kind);
    kb_document_free(&memory);
    return status;
}

KB_COMMAND(init) = {
    .name = "init",
    .summary = "write a first problem for a robot's file",
    .description = "Tells from its joints and shapes what kind of robot it is, and guesses the "
                   "controls, a start and a "
                   "goal. It then tries the problem, and brings the goal nearer until a plan is "
                   "found. Comments say what was "
                   "guessed, and list the joints and links.",
    .arguments = {{"FILE", .help = "a robot in URDF, xacro or MJCF"}},
    .options = {{"output", 'o', "PROBLEM", .help = "write it there, and not to standard output"},
                {"arg", 0, "NAME=VALUE", .help = "an argument of a xacro file", .repeats = true},
                {"xacro", 0, "WHICH", .help = "builtin, or program to run ROS's xacro"},
                {"engine", 0, "E", .help = "for the problem, in place of the default"}},
    .example = "kinobench init husky.urdf -o husky.yaml\nkinobench init ur.urdf.xacro --arg "
               "ur_type=ur5e -o ur5e.yaml",
    .run = init,
};
