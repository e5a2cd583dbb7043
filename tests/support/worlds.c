#include "support/worlds.h"

#include "problems/keys/keys.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdio.h>

static const char *problem_over(const char *terrain)
{
    return formatted(
        "{robot: quadrotor, world: {terrain: %s}, start: {z: 1}, goal: {state: {x: 0}, radius: 1}}",
        terrain);
}

static kb_resolved_problem *kept[256];
static size_t kept_count;

const kb_terrain *test_terrain(const char *yaml)
{
    kb_document document = {0};
    kb_files files = {0};
    const kb_yaml *map = NULL;
    kb_error error;
    const char *text = problem_over(yaml);
    cr_assert_lt(kept_count, 256);
    assert_ok(kb_document_parse(&document, "problem", text, strlen(text), &map, &error), error);
    assert_ok(kb_problem_read_stage(map, &files, &kept[kept_count], &error), error);
    kb_files_free(&files);
    kb_document_free(&document);
    return kept[kept_count++]->world.terrain;
}

void assert_problem_refused(const char *yaml, const char *message)
{
    kb_resolved_problem *resolved = NULL;
    kb_error error;
    cr_assert_eq(kb_problem_parse(yaml, NULL, &resolved, &error), KB_BAD_INPUT, "%s", yaml);
    assert_contains(error.message, message);
}

void assert_terrain_refused(const char *yaml, const char *message)
{
    assert_problem_refused(problem_over(yaml), message);
}

void write_bytes(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wbe");
    cr_assert(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}
