#include "problems/plugins/python.h"

#include "core/base/hash.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

/* Each is set once, before any file is read. */
static const kb_interpreter *interpreter;
static kb_python_starter *starter;

void kb_python_adopt(const kb_interpreter *given)
{
    interpreter = given;
}

void kb_python_on_demand(kb_python_starter *start)
{
    starter = start;
}

const kb_interpreter *kb_python(void)
{
    return interpreter;
}

const char *kb_program_file(void)
{
    return interpreter && interpreter->program ? interpreter->program : "/proc/self/exe";
}

bool kb_is_python_file(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && strcmp(dot, ".py") == 0;
}

typedef struct reading {
    kb_files *files;
    const kb_file *main;
    kb_python_source *source;
} reading;

static void fold(kb_python_source *source, const char *name, const kb_file *file)
{
    source->code = kb_hash_bytes(kb_hash_number(kb_hash_text(source->code, name), file->bytes.size),
                                 kb_text_string(&file->bytes), file->bytes.size);
}

static kb_status read_other(void *context, const char *name, const char **bytes, size_t *size,
                            kb_error *error)
{
    const reading *r = context;
    kb_python_source *source = r->source;
    const int folder = (int)(kb_base_name(r->main->path) - r->main->path);
    char path[PATH_MAX];
    const kb_file *file = NULL;
    *bytes = NULL;
    if (snprintf(path, sizeof path, "%.*s%s", folder, r->main->path, name) >= PATH_MAX ||
        (!kb_files_find(r->files, path) && (r->files->sealed || !kb_is_regular_file(path))))
        return KB_OK;
    if (source->other_count == KB_MAX_PYTHON_FILES)
        return kb_fail(error, KB_BAD_INPUT,
                       "it needs more than the limit of %d files beside it; install the rest as a "
                       "package",
                       KB_MAX_PYTHON_FILES);
    KB_TRY(kb_files_read(r->files, path, &file, error));
    KB_TRY(kb_files_check_trust(r->files, file, error));
    source->others[source->other_count++] = (kb_python_file){file->path + folder, file};
    fold(source, name, file);
    *bytes = kb_text_string(&file->bytes);
    *size = file->bytes.size;
    return KB_OK;
}

kb_status kb_python_open(kb_files *files, const kb_file *file, kb_python_source *source,
                         kb_error *error)
{
    KB_TRY(kb_files_check_trust(files, file, error));
    if (!interpreter && starter)
        return starter(files, error);
    if (!interpreter)
        return kb_fail(error, KB_BAD_INPUT,
                       "only the program kinobench and the Python package run Python");
    fold(source, kb_base_name(file->path), file);
    return interpreter->open(file->path, kb_text_string(&file->bytes), file->bytes.size, read_other,
                             &(reading){files, file, source}, &source->handle, error);
}
