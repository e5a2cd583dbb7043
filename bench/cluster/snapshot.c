#include "bench/cluster/message.h"
#include "bench/cluster/spool.h"
#include "core/base/embedded.h"
#include "physics/engine.h"
#include "problems/corrections.h"
#include "problems/files/output_file.h"
#include "problems/plugins/python.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

extern const kb_embedded kb_task_script[];

static void lay_out_snapshot(kb_message *message, void *contents)
{
    kb_snapshot *snapshot = contents;
    KB_MESSAGE(message, snapshot->seed);
    KB_MESSAGE(message, snapshot->file_count);
    KB_MESSAGE_LIST(message, snapshot->keys, snapshot->experiment_count, false);
    for (size_t i = 0; i < snapshot->experiment_count; i++) {
        kb_message_text(message, &snapshot->keys[i].hash);
        kb_message_text(message, &snapshot->keys[i].problem);
        kb_message_text(message, &snapshot->keys[i].planner);
    }
    if (kb_message_has_tail(message))
        KB_MESSAGE(message, snapshot->corrections);
    else
        snapshot->corrections = 1; /* as in the last release that did not say */
}

static void lay_out_file(kb_message *message, void *contents)
{
    kb_file_record *file = contents;
    kb_message_text(message, &file->name);
    file->bytes = kb_message_list(message, file->bytes, &file->size, 1, true);
}

static kb_status copy_program(const char *from, const char *to, kb_error *error)
{
    kb_files files = {0};
    const kb_file *file = NULL;
    kb_status status = kb_files_read(&files, from, &file, error);
    if (status == KB_OK)
        status = kb_output_write(to, file->bytes.data, file->bytes.size, error);
    kb_files_free(&files);
    if (status == KB_OK && chmod(to, 0755) != 0)
        return kb_fail(error, KB_FAILED, "cannot make %s a program: %s", to, strerror(errno));
    return status;
}

/* Those that an installed module has in the folder of its name beside it. */
static kb_status copy_libraries(const char *name, const char *module, const char *folder,
                                kb_error *error)
{
    const kb_file_path from =
        kb_file_path_printf("%.*s%s", (int)(kb_base_name(module) - module), module, name);
    const kb_file_path to = kb_file_path_printf("%s/lib/kinobench/%s", folder, name);
    DIR *libraries = opendir(from.text);
    if (!libraries)
        return KB_OK;
    kb_status status = kb_make_folder(to.text, error);
    for (const struct dirent *entry; status == KB_OK && (entry = readdir(libraries));) {
        const kb_file_path library = kb_file_path_printf("%s/%s", from.text, entry->d_name);
        if (strstr(entry->d_name, ".so") && kb_is_regular_file(library.text))
            status = copy_program(library.text,
                                  kb_file_path_printf("%s/%s", to.text, entry->d_name).text, error);
    }
    closedir(libraries);
    return status;
}

/* To where the program's copy looks for it. */
static kb_status copy_module(const kb_engine_module *module, const char *folder, kb_error *error)
{
    kb_module_path path;
    if (!module || !kb_locate_engine_module(module, &path) || access(path.text, F_OK) != 0)
        return KB_OK;
    KB_TRY(kb_make_folder(kb_file_path_printf("%s/lib", folder).text, error));
    KB_TRY(kb_make_folder(kb_file_path_printf("%s/lib/kinobench", folder).text, error));
    KB_TRY(copy_libraries(module->name, path.text, folder, error));
    return copy_program(
        path.text, kb_file_path_printf("%s/lib/kinobench/%s.so", folder, module->name).text, error);
}

/* The module that Python loads, if the suite needs it; and a wheel's own libraries, which the
 * program needs too. */
static kb_status copy_python(const char *folder, kb_error *error)
{
    kb_module_path path;
    if (!kb_locate_module("python", &path))
        return KB_OK;
    KB_TRY(kb_make_folder(kb_file_path_printf("%s/lib", folder).text, error));
    KB_TRY(kb_make_folder(kb_file_path_printf("%s/lib/kinobench", folder).text, error));
    KB_TRY(copy_libraries("../bundled", path.text, folder, error));
    if (!kb_python())
        return KB_OK;
    return copy_program(path.text, kb_file_path_printf("%s/lib/kinobench/python.so", folder).text,
                        error);
}

static kb_status save_index(const char *folder, const kb_suite *suite, size_t file_count,
                            kb_error *error)
{
    kb_snapshot snapshot = {suite->seed, calloc(suite->experiment_count, sizeof *snapshot.keys),
                            suite->experiment_count, file_count, kb_correction_count()};
    if (!snapshot.keys)
        return kb_fail_memory(error);
    for (size_t i = 0; i < suite->experiment_count; i++) {
        const kb_experiment *e = &suite->experiments[i];
        snapshot.keys[i] = (kb_experiment_key){e->hash, e->problem->problem.name, e->planner};
    }
    const kb_status status = kb_message_save(kb_file_path_printf("%s/index", folder).text,
                                             lay_out_snapshot, &snapshot, error);
    free(snapshot.keys);
    return status;
}

kb_status kb_snapshot_take(const char *folder, const kb_suite *suite, kb_error *error)
{
    KB_TRY(kb_make_folder(folder, error));
    KB_TRY(
        copy_program(kb_program_file(), kb_file_path_printf("%s/kinobench", folder).text, error));
    for (size_t i = 0; kb_engine_at(i); i++)
        KB_TRY(copy_module(kb_engine_at(i)->module, folder, error));
    KB_TRY(copy_python(folder, error));
    KB_TRY(kb_output_write(kb_file_path_printf("%s/task.sh", folder).text, kb_task_script->text,
                           kb_task_script->size, error));
    KB_TRY(kb_output_write(kb_file_path_printf("%s/suite.json", folder).text, suite->json,
                           strlen(suite->json), error));
    size_t count = 0;
    for (const kb_file *file = suite->files.first; file; file = file->next)
        KB_TRY(kb_message_save(
            kb_file_path_printf("%s/file-%zu", folder, count++).text, lay_out_file,
            &(kb_file_record){file->path, file->bytes.data, file->bytes.size}, error));
    return save_index(folder, suite, count, error);
}

void kb_snapshot_use_own_modules(void)
{
    for (size_t i = 0; kb_engine_at(i); i++) {
        if (kb_engine_at(i)->module)
            unsetenv(kb_engine_at(i)->module->file_variable);
    }
}

kb_status kb_snapshot_load(const char *folder, kb_snapshot *snapshot, kb_document *memory,
                           kb_error *error)
{
    *snapshot = (kb_snapshot){0};
    return kb_message_load(kb_file_path_printf("%s/index", folder).text, lay_out_snapshot, snapshot,
                           memory, error);
}

/* A result is stored under the submitter's name for its experiment, so that must be ours too. */
static kb_status check_agreement(const char *folder, const kb_snapshot *snapshot,
                                 const kb_suite *suite, kb_error *error)
{
    bool same = suite->seed == snapshot->seed &&
                (suite->failure_count > 0 || suite->experiment_count == snapshot->experiment_count);
    for (size_t i = 0; same && i < suite->experiment_count; i++) {
        const kb_experiment *e = &suite->experiments[i];
        same = e->place < snapshot->experiment_count &&
               strcmp(e->hash, snapshot->keys[e->place].hash) == 0;
    }
    if (!same)
        return kb_fail(error, KB_FAILED, "%s: its suite gives other experiments here", folder);
    return KB_OK;
}

static kb_status read_suite(const char *folder, kb_document *memory, kb_files *files,
                            kb_suite *suite, kb_error *error)
{
    kb_snapshot snapshot;
    KB_TRY(kb_snapshot_load(folder, &snapshot, memory, error));
    for (size_t i = 0; i < snapshot.file_count; i++) {
        kb_file_record file = {0};
        KB_TRY(kb_message_load(kb_file_path_printf("%s/file-%zu", folder, i).text, lay_out_file,
                               &file, memory, error));
        KB_TRY(kb_files_add(files, file.name, file.bytes, file.size, error));
    }
    const kb_file *json = NULL;
    KB_TRY(kb_files_read(files, kb_file_path_printf("%s/suite.json", folder).text, &json, error));
    files->sealed = true;
    KB_TRY(kb_suite_parse(kb_text_string(&json->bytes),
                          &(kb_suite_flags){.files = files, .skips_failures = true}, suite, error));
    return check_agreement(folder, &snapshot, suite, error);
}

kb_status kb_snapshot_suite(const char *folder, kb_suite *suite, kb_error *error)
{
    kb_document memory = {0};
    kb_files files = {0};
    *suite = (kb_suite){0};
    const kb_status status = read_suite(folder, &memory, &files, suite, error);
    kb_files_free(&files);
    kb_document_free(&memory);
    return status;
}
