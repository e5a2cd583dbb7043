/* A scratch folder for one test, and the program run in it as a user would run it.
 *
 * Criterion gives each test a process of its own, which ends with the test: what these functions
 * return lives until then and is not freed by the caller. */
#ifndef TESTS_SUPPORT_SANDBOX_H
#define TESTS_SUPPORT_SANDBOX_H

#include <stdbool.h>

/* For `TestSuite(name, .init = sandbox_enter, .fini = sandbox_leave)`: makes an empty folder the
 * working directory, and removes it. */
void sandbox_enter(void);
void sandbox_leave(void);

void write_file(const char *path, const char *text);
const char *read_file(const char *path);
bool file_exists(const char *path);

/* A string from a printf format. */
const char *formatted(const char *format, ...) __attribute__((format(printf, 1, 2)));

typedef struct outcome {
    int code; /* the exit code, or 128 plus the signal */
    const char *out, *err;
} outcome;

/* Runs a command line in `sh`, where `kinobench` is the program under test. */
outcome shell(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* What a command line prints. It must succeed. */
const char *output_of(const char *command);

/* The path of a file of outside data. Skips the test if KINOBENCH_TEST_DATA is not set. */
const char *test_data(const char *relative_path);

#define assert_contains(text, part)                                                                \
    cr_assert(strstr((text), (part)), "expected \"%s\" in:\n%s", (part), (text))

#define assert_exit(result, expected)                                                              \
    cr_assert_eq((result).code, (expected), "exit code %d\n%s%s", (result).code, (result).out,     \
                 (result).err)

#endif
