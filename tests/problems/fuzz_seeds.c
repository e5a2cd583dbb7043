/* The fuzzer's seeds, and what it has found. A file is refused if its name begins with "bad-", and
 * is read otherwise. */
#include "fuzz/targets.h"
#include "support/engines.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <glob.h>

Test(fuzz_seeds, are_read_or_refused_as_their_names_say)
{
    const char *folder = KB_TEST_SOURCE "/tests/fuzz/seeds/";
    glob_t seeds;
    cr_assert_eq(glob(formatted("%s*/*", folder), 0, NULL, &seeds), 0);
    for (size_t i = 0; i < seeds.gl_pathc; i++) {
        const char *path = seeds.gl_pathv[i], *place = path + strlen(folder);
        const char *target = formatted("%.*s", (int)strcspn(place, "/"), place);
        if (strcmp(target, "mjcf") == 0 && !has_engine("mujoco"))
            continue;
        kb_files files = {0};
        const kb_file *file;
        kb_error error;
        cr_assert_eq(kb_files_read(&files, path, &file, &error), KB_OK);
        cr_expect_eq(fuzz_read(target, file->bytes.data, file->bytes.size, &error),
                     strstr(place, "/bad-") ? KB_BAD_INPUT : KB_OK, "%s: %s", place, error.message);
        kb_files_free(&files);
    }
    globfree(&seeds);
}
