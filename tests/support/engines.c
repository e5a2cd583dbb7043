#include "support/engines.h"

#include "physics/engine.h"

#include <criterion/criterion.h>
#include <stdlib.h>

bool has_engine(const char *name)
{
    const char *version, *ci = getenv("CI");
    kb_error error;
    if (kb_engine_version(kb_engine_find(name), &version, &error) == KB_OK)
        return true;
    cr_assert_not(ci && strcmp(ci, "true") == 0, "%s", error.message);
    return false;
}

void require_engine(const char *name)
{
    if (!has_engine(name))
        cr_skip_test("%s is not installed", name);
}
