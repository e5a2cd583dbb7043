#include "support/sandbox.h"

#include "core/base/array.h"
#include "core/base/text.h"

#include <criterion/criterion.h>
#include <ftw.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static char *folder;

/* Strings handed to tests stay listed here, so that LeakSanitizer reports only the product. */
static char **kept;
static size_t kept_count, kept_capacity;

static const char *keep(char *text)
{
    cr_assert(text && KB_RESERVE(kept, kept_capacity, kept_count + 1));
    return kept[kept_count++] = text;
}

static const char *format_list(const char *format, va_list arguments)
{
    char *text = NULL;
    cr_assert_geq(vasprintf(&text, format, arguments), 0);
    return keep(text);
}

const char *formatted(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *text = format_list(format, arguments);
    va_end(arguments);
    return text;
}

void sandbox_enter(void)
{
    const char *temporary = getenv("TMPDIR");
    folder = strdup(formatted("%s/kinobench-test-XXXXXX", temporary ? temporary : "/tmp"));
    cr_assert(mkdtemp(folder) && chdir(folder) == 0);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

void sandbox_leave(void)
{
    nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

void write_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "wb");
    cr_assert(file, "cannot write %s", path);
    fputs(text, file);
    cr_assert_eq(fclose(file), 0);
}

static const char *read_and_close(FILE *file)
{
    kb_text text = {0};
    char block[4096];
    size_t size;
    rewind(file);
    do {
        size = fread(block, 1, sizeof block, file);
        kb_text_append(&text, block, size);
    } while (size > 0);
    fclose(file);
    return keep(text.data);
}

const char *read_file(const char *path)
{
    FILE *file = fopen(path, "rb");
    cr_assert(file, "cannot read %s", path);
    return read_and_close(file);
}

bool file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

outcome shell(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *command = format_list(format, arguments);
    va_end(arguments);
    const char *program = KB_TEST_PROGRAM;
    const char *path =
        formatted("%.*s:%s", (int)(strrchr(program, '/') - program), program, getenv("PATH"));

    FILE *out = tmpfile(), *err = tmpfile();
    cr_assert(out && err);
    const pid_t child = fork();
    cr_assert_geq(child, 0);
    if (child == 0) {
        dup2(fileno(out), STDOUT_FILENO);
        dup2(fileno(err), STDERR_FILENO);
        setenv("PATH", path, 1);
        execlp("sh", "sh", "-c", command, (char *)NULL);
        _exit(127);
    }
    int status = 0;
    cr_assert_eq(waitpid(child, &status, 0), child);
    return (outcome){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                     read_and_close(out), read_and_close(err)};
}

const char *output_of(const char *command)
{
    const outcome result = shell("%s", command);
    assert_exit(result, 0);
    return result.out;
}

const char *test_data(const char *relative_path)
{
    const char *root = getenv("KINOBENCH_TEST_DATA");
    if (!root || !*root) {
        /* After a warning of its own, Criterion would exit with a failure. */
        fprintf(stderr, "%s skipped: KINOBENCH_TEST_DATA is not set\n",
                criterion_current_test->name);
        cr_skip_test("KINOBENCH_TEST_DATA is not set");
    }
    return formatted("%s/%s", root, relative_path);
}
