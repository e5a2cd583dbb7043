#include "cli/python.h"

#include "core/system/process.h"
#include "physics/module.h"
#include "problems/files/output_file.h"
#include "problems/plugins/python.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static char **arguments;

/* With -c, Python would look for modules in the working directory first. */
static const char script[] = "import sys; sys.path = [p for p in sys.path if p]; "
                             "from kinobench._host import main; main()";

static const char *last_line(kb_text *text)
{
    while (text->size > 0 && text->data[text->size - 1] == '\n')
        text->data[--text->size] = '\0';
    const char *end = strrchr(kb_text_string(text), '\n');
    return end ? end + 1 : kb_text_string(text);
}

/* Given no program, the package only loads the module. After an exec, a failure would end the
 * command, even one that could go on without Python. */
static kb_status try_out(const char *python, const char *module, kb_error *error)
{
    kb_process trial = {0};
    const int cause =
        kb_process_run((const char *[]){python, "-c", script, module, NULL}, NULL, &trial);
    kb_status status = KB_OK;
    if (cause != 0)
        status = kb_fail(error, KB_FAILED,
                         "cannot run %.200s: %s; install Python, or set KINOBENCH_PYTHON to an "
                         "interpreter",
                         python, strerror(cause));
    else if (trial.ending != 0)
        status = kb_fail(error, KB_FAILED,
                         "%.200s cannot use the package kinobench (%.300s). With kinobench's "
                         "source in FOLDER, install NumPy and `export PYTHONPATH=FOLDER/python`, "
                         "or run `%.200s -m pip install FOLDER`; or set KINOBENCH_PYTHON to an "
                         "interpreter that has the package",
                         python, last_line(&trial.messages), python);
    kb_text_free(&trial.output);
    kb_text_free(&trial.messages);
    return status;
}

/* What came through a pipe, such as a suite on standard input, is put back to be read again. */
static void refill_pipes(const kb_files *files)
{
    for (const kb_file *file = files->first; file; file = file->next) {
        const bool numbered = strncmp(file->path, "/dev/fd/", 8) == 0 ||
                              strncmp(file->path, "/proc/self/fd/", 14) == 0;
        if (!numbered && strcmp(file->path, "/dev/stdin") != 0)
            continue;
        const int copy = memfd_create("kinobench-input", MFD_CLOEXEC);
        if (copy >= 0 && kb_write_all(copy, file->bytes.data, file->bytes.size) &&
            lseek(copy, 0, SEEK_SET) == 0)
            dup2(copy, numbered ? (int)strtol(kb_base_name(file->path), NULL, 10) : STDIN_FILENO);
    }
}

/* A run has one core, and repeats only if the order of Python's sets does. */
static void set_environment(void)
{
    setenv("OMP_NUM_THREADS", "1", false);
    setenv("OPENBLAS_NUM_THREADS", "1", false);
    setenv("MKL_NUM_THREADS", "1", false);
    setenv("PYTHONHASHSEED", "0", false);
}

static kb_status start(const kb_files *files, kb_error *error)
{
    const char *named = getenv("KINOBENCH_PYTHON"), *python = named && *named ? named : "python3";
    kb_module_path module;
    char program[PATH_MAX] = "";
    if (!kb_locate_module("python", &module) ||
        readlink("/proc/self/exe", program, sizeof program - 1) <= 0)
        return kb_fail(error, KB_FAILED,
                       "this kinobench lacks lib/kinobench/python.so; build and install all of it");
    KB_TRY(try_out(python, module.text, error));

    const char *head[] = {python, "-u", "-c", script, module.text, program};
    size_t count = 0;
    while (arguments[count])
        count++;
    char **words = calloc(1, sizeof head + count * sizeof *words);
    if (!words)
        return kb_fail_memory(error);
    memcpy((void *)words, (const void *)head, sizeof head);
    memcpy((char *)words + sizeof head, (void *)(arguments + 1), count * sizeof *words);
    refill_pipes(files);
    set_environment();
    execvp(python, words);
    free((void *)words);
    return kb_fail(error, KB_FAILED, "cannot run %.200s: %s", python, strerror(errno));
}

void kb_offer_python(char **words)
{
    arguments = words;
    kb_python_on_demand(start);
}
