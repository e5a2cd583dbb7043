#include "solve/programs/program.h"

#include "core/base/hash.h"
#include "core/base/json.h"
#include "core/system/process.h"
#include "problems/yaml/named_file.h"
#include "problems/yaml/overrides.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *const own_keys[] = {"command",    "files",    "directory",
                                       "parameters", "checksum", NULL};

bool kb_entry_is_program(const kb_yaml *entry)
{
    const kb_yaml *use = kb_yaml_get(entry, "use");
    return use ? kb_compare_names(use->text, "command") == 0 : kb_yaml_find(entry, "command") >= 0;
}

bool kb_is_program_key(const char *key)
{
    return kb_find_name(key, kb_name_in_array, own_keys) >= 0;
}

static void place_in(const kb_program *program, const char *name, char path[PATH_MAX])
{
    const bool absolute = name[0] == '/';
    snprintf(path, PATH_MAX, "%s%s%s", absolute ? "" : program->directory, absolute ? "" : "/",
             name);
}

/* A block at a time: a file may be a large model, and a run's memory is measured. */
static kb_status fold_file(const kb_program *program, const char *name, uint64_t *checksum,
                           kb_error *error)
{
    char path[PATH_MAX], block[1 << 14];
    struct stat file;
    place_in(program, name, path);
    if (stat(path, &file) == 0 && !S_ISREG(file.st_mode))
        return kb_fail(error, KB_BAD_INPUT, "%.500s is not a plain file; name each file", path);
    FILE *stream = fopen(path, "rbe");
    bool failed = !stream;
    for (size_t size = sizeof block; !failed && size == sizeof block;) {
        size = fread(block, 1, sizeof block, stream);
        failed = ferror(stream);
        *checksum = kb_hash_number(kb_hash_bytes(*checksum, block, size), size);
    }
    const int cause = errno;
    if (stream)
        fclose(stream);
    return failed ? kb_fail(error, KB_BAD_INPUT, "cannot read %.500s: %s", path, strerror(cause))
                  : KB_OK;
}

kb_status kb_program_verify(const kb_program *program, kb_error *error)
{
    uint64_t checksum = 0;
    for (const char *const *name = program->files; *name; name++)
        KB_TRY(fold_file(program, *name, &checksum, error));
    if (checksum != program->checksum)
        return kb_fail(error, KB_BAD_INPUT,
                       "the command's files have changed since its suite was read, so this would "
                       "be a run of another experiment");
    return KB_OK;
}

static kb_status read_words(const kb_yaml *list, kb_document *memory, const char *const **words,
                            kb_error *error)
{
    const size_t count = kb_yaml_item_count(list);
    if (count > KB_MAX_PROGRAM_WORDS)
        return kb_yaml_fail(list, error, "this list is past the limit of %d items",
                            KB_MAX_PROGRAM_WORDS);
    const char **items = kb_document_allocate(memory, count + 1, sizeof *items);
    if (!items)
        return kb_fail_memory(error);
    for (size_t i = 0; i < count; i++) {
        const kb_yaml *item = kb_yaml_item(list, i);
        if (item->kind != KB_YAML_NULL) /* "null" and "~" are words like any other */
            KB_TRY(kb_yaml_expect(item, KB_YAML_SCALAR, error));
        items[i] = kb_document_printf(memory, "%s", item->text);
        if (!items[i])
            return kb_fail_memory(error);
    }
    *words = items;
    return KB_OK;
}

static kb_status read_directory(const kb_yaml *map, const kb_yaml *command, kb_document *memory,
                                kb_program *program, kb_error *error)
{
    const kb_yaml *given = kb_yaml_get(map, "directory");
    const kb_yaml here = {KB_YAML_SCALAR, .line = command->line, .file = command->file,
                          .text = "."};
    const char *path = NULL;
    char whole[PATH_MAX];
    struct stat folder;
    KB_TRY(kb_yaml_path(memory, given ? given : &here, &path, error));
    if (!realpath(path, whole) || stat(whole, &folder) != 0 || !S_ISDIR(folder.st_mode))
        return kb_yaml_fail(given ? given : command, error,
                            "there is no folder %.500s for the command to run in", path);
    program->directory = kb_document_printf(memory, "%s", whole);
    return program->directory ? KB_OK : kb_fail_memory(error);
}

static kb_status check_runnable(const kb_program *program, const kb_yaml *command, kb_error *error)
{
    const char *name = program->words[0];
    if (!name || !*name)
        return kb_yaml_fail(command, error, "a command starts with the name of a program");
    char path[PATH_MAX];
    place_in(program, name, path);
    const bool there = kb_is_regular_file(path);
    const bool by_path = strchr(name, '/');
    if (by_path ? there && access(path, X_OK) == 0 : kb_process_exists(name))
        return KB_OK;
    if (!there && strchr(name, ' '))
        return kb_yaml_fail(command, error,
                            "there is no program \"%.200s\"; no shell reads a command, so write "
                            "its words as a list: [python3, planner.py]",
                            name);
    if (by_path)
        return kb_yaml_fail(command, error, "cannot run %.500s: %s", path,
                            there ? "it is not executable" : "there is no such file");
    return kb_yaml_fail(command, error, "there is no program \"%.200s\" on the PATH%s", name,
                        there ? "; put ./ before it for the one in its folder" : "");
}

static void write_scalar(kb_text *json, const char *key, const char *text)
{
    kb_error ignored;
    uint64_t count = 0;
    double number = 0;
    if (kb_parse_count(text, &count, &ignored) == KB_OK)
        kb_json_count(json, key, count);
    else if (kb_parse_number(text, &number, &ignored) == KB_OK)
        kb_json_number(json, key, number);
    else if (kb_compare_names(text, "true") == 0 || kb_compare_names(text, "false") == 0)
        kb_json_raw(json, key, kb_compare_names(text, "true") == 0 ? "true" : "false");
    else
        kb_json_string(json, key, text);
}

/* The index of the first key after `last`, which may be NULL, in the order of their bytes. */
static size_t next_key(const kb_yaml *map, const char *last)
{
    size_t next = map->count;
    for (size_t i = 0; i < map->count; i++) {
        const char *key = map->keys[i]->text;
        if ((!last || strcmp(key, last) > 0) &&
            (next == map->count || strcmp(key, map->keys[next]->text) < 0))
            next = i;
    }
    return next;
}

/* Keys are sorted, so that their order makes no new experiment. */
static void write_value(kb_text *json, const char *key, const kb_yaml *value)
{
    if (value->kind == KB_YAML_NULL) {
        kb_json_raw(json, key, "null");
    } else if (value->kind == KB_YAML_SCALAR) {
        write_scalar(json, key, value->text);
    } else {
        const bool is_map = value->kind == KB_YAML_MAP;
        const char *name = NULL;
        kb_json_raw(json, key, is_map ? "{" : "[");
        for (size_t i = 0; i < value->count && json->size <= KB_MAX_PROGRAM_JSON; i++) {
            const size_t at = is_map ? next_key(value, name) : i;
            name = is_map ? value->keys[at]->text : NULL;
            write_value(json, name, value->items[at]);
        }
        kb_json_close(json, is_map ? "}" : "]");
    }
}

static kb_status read_parameters(const kb_yaml *given, kb_document *memory, kb_program *program,
                                 kb_error *error)
{
    program->parameters = "{}";
    if (!given)
        return KB_OK;
    KB_TRY(kb_yaml_expect(given, KB_YAML_MAP, error));
    kb_text json = {0};
    write_value(&json, NULL, given);
    const size_t size = json.size;
    KB_TRY(kb_document_keep(memory, &json, &program->parameters, error));
    if (size > KB_MAX_PROGRAM_JSON)
        return kb_yaml_fail(given, error,
                            "these parameters are past the limit of %d KiB; put them in a file",
                            KB_MAX_PROGRAM_JSON >> 10);
    return KB_OK;
}

static kb_status take_checksum(const kb_yaml *map, kb_program *program, kb_error *error)
{
    const kb_yaml *files = kb_yaml_get(map, "files"), *pinned = kb_yaml_get(map, "checksum");
    for (size_t i = 0; program->files[i]; i++)
        KB_TRY(kb_yaml_blame(kb_yaml_item(files, i),
                             fold_file(program, program->files[i], &program->checksum, error),
                             error));
    if (pinned && strcmp(pinned->text, kb_hash_digits(program->checksum).text) != 0)
        return kb_yaml_fail(pinned, error,
                            "the command's files in %.500s have changed since this \"checksum\" "
                            "was taken; restore them, or run them as a new experiment from a suite "
                            "without it",
                            program->directory);
    program->hash = kb_hash_text(program->checksum, program->parameters);
    for (const char *const *word = program->words; *word; word++)
        program->hash = kb_hash_text(program->hash, *word);
    return KB_OK;
}

/* The keys that stay are the declared parameters. */
static kb_status check_keys(const kb_yaml *map, kb_error *error)
{
    static const char *const known[] = {"command", "files",  "directory", "parameters", "checksum",
                                        "batch",   "refine", "name",      "use",        NULL};
    if (kb_yaml_keys(map, "a command", known, error) == KB_OK)
        return KB_OK;
    const kb_error cause = *error;
    return kb_fail(error, KB_BAD_INPUT, "%.900s (the program's own go under \"parameters\")",
                   cause.message);
}

kb_status kb_program_take(kb_document *scratch, const kb_yaml **map, kb_document *memory,
                          const kb_program **taken, kb_error *error)
{
    kb_program *program = kb_document_allocate(memory, 1, sizeof *program);
    const kb_yaml *command = NULL;
    if (!program)
        return kb_fail_memory(error);
    KB_TRY(check_keys(*map, error));
    KB_TRY(kb_yaml_require(*map, "command", "this planner", &command, error));
    KB_TRY(read_words(command, memory, &program->words, error));
    KB_TRY(read_words(kb_yaml_get(*map, "files"), memory, &program->files, error));
    KB_TRY(read_directory(*map, command, memory, program, error));
    KB_TRY(check_runnable(program, command, error));
    KB_TRY(read_parameters(kb_yaml_get(*map, "parameters"), memory, program, error));
    KB_TRY(take_checksum(*map, program, error));
    program->label = kb_stem_of(memory, program->files[0] ? program->files[0] : program->words[0]);
    if (!program->label)
        return kb_fail_memory(error);
    for (const char *const *key = own_keys; *key; key++)
        KB_TRY(kb_yaml_remove(scratch, map, *key, error));
    *taken = program;
    return KB_OK;
}

static void write_words(kb_text *json, const char *key, const char *const *words)
{
    kb_json_raw(json, key, "[");
    for (; *words; words++)
        kb_json_string(json, NULL, *words);
    kb_json_close(json, "]");
}

void kb_program_write(kb_text *json, const kb_program *program)
{
    write_words(json, "command", program->words);
    kb_json_raw(json, "parameters", program->parameters);
    write_words(json, "files", program->files);
    kb_json_string(json, "checksum", kb_hash_digits(program->checksum).text);
    kb_json_string(json, "directory", program->directory);
}
