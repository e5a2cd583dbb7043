#include "problems/yaml/values.h"

#include "core/base/array.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <uchar.h>

static kb_document document;
static kb_error error;

static void leave(void)
{
    kb_document_free(&document);
    sandbox_leave();
}

TestSuite(document, .init = sandbox_enter, .fini = leave);

static const kb_yaml *parsed_bytes(const void *bytes, size_t size)
{
    const kb_yaml *root = NULL;
    cr_assert_eq(kb_document_parse(&document, "f", bytes, size, &root, &error), KB_OK, "%s",
                 error.message);
    return root;
}

static const kb_yaml *parsed(const char *text)
{
    return parsed_bytes(text, strlen(text));
}

static const char *refusal(const char *text)
{
    const kb_yaml *root;
    cr_assert_eq(kb_document_parse(&document, "f", text, strlen(text), &root, &error), KB_BAD_INPUT,
                 "%s", text);
    return error.message;
}

Test(document, a_bad_value_is_named_by_file_line_column_and_key)
{
    double numbers[2];
    const kb_yaml *root = parsed("a: 1\r\nsize: [1,\r\n   .nan]");
    cr_assert_eq(kb_yaml_numbers(kb_yaml_get(root, "SIZE"), 2, numbers, &error), KB_BAD_INPUT);
    cr_assert_str_eq(error.message, "f:3:4: size: expected a finite number, not \".nan\"");
}

Test(document, every_encoding_gives_the_same_text)
{
    static const char16_t wide[] = u"\ufeffa: é\U0001F697\r\n";
    const size_t size = sizeof wide - 2;
    char swapped[sizeof wide];
    for (size_t i = 0; i < size; i++)
        swapped[i] = ((const char *)wide)[i ^ 1];
    const kb_yaml *roots[] = {parsed("\xef\xbb\xbf"
                                     "a: é\U0001F697"),
                              parsed_bytes(wide, size), parsed_bytes(wide + 1, size - 2),
                              parsed_bytes(swapped, size)};
    for (size_t i = 0; i < KB_COUNT(roots); i++)
        cr_assert_str_eq(kb_yaml_get(roots[i], "a")->text, "é\U0001F697");
    const kb_yaml *escaped = parsed("{\"a\":\u00a0\"\\u00e9\\ud83d\\ude97\\\\ud83d\"}");
    cr_assert_str_eq(kb_yaml_get(escaped, "a")->text, "é\U0001F697\\ud83d");
    cr_assert_str_eq(kb_yaml_get(parsed("a: caf\xe9"), "a")->text, "café");
}

Test(document, own_keys_beat_merged_ones_and_earlier_merges_beat_later)
{
    const kb_yaml *map =
        kb_yaml_get(parsed("a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {<<: [*a, *b], x: 3}"), "c");
    cr_assert_eq(map->count, 3);
    cr_assert_str_eq(kb_yaml_get(map, "x")->text, "3");
    cr_assert_str_eq(kb_yaml_get(map, "y")->text, "1");
    cr_assert_str_eq(kb_yaml_get(map, "z")->text, "2");
}

Test(document, json_tabs_and_empty_documents_are_taken)
{
    const char *forms[] = {"{\"a\":{\"b\":1}}", "{\n\t\"a\": {\n\t\t\"b\":\t1\n\t}\n}",
                           "a:\n\tb: 1\n", "a:\n\t\n\t# note\n  b: 1\n",
                           "---\n---\na: {b: 1}\n...\n---\n"};
    for (size_t i = 0; i < KB_COUNT(forms); i++)
        cr_assert_str_eq(kb_yaml_get(kb_yaml_get(parsed(forms[i]), "a"), "b")->text, "1");
}

Test(document, yaml_s_own_tags_are_taken)
{
    const kb_yaml *root = parsed("a: !!str null\nb: !!python/tuple [!!float 1, 2]\nc: !!null ~");
    cr_assert_str_eq(kb_yaml_get(root, "a")->text, "null");
    cr_assert_eq(kb_yaml_get(root, "b")->count, 2);
    cr_assert_null(kb_yaml_get(root, "c"));
}

Test(document, what_is_ambiguous_is_refused_with_its_line)
{
    const char *cases[][2] = {
        {"a-b: 1\nc: 2\nA_B: 3", "f:3:1: duplicate key \"A_B\"; it is on line 1 too"},
        {"a: 1\n---\na: 2", "f:3:1: a second document"},
        {"a:\n  b: 1\n\tc: 2", "f:3:1: a tab indents"},
        {"a: *b", "f:1:4: no anchor &b"},
        {"a: &a [*a]", "inside its own anchor"},
        {"<<: {a: 1}\n<<: {a: 2}", "f:2:1: duplicate key \"<<\"; it is on line 1 too"},
        {"yaw: !degrees 90", "f:1:6: the tag !degrees is not understood"},
        {"```yaml\na: 1\n```", "f:1:1: ``` is Markdown"},
        {"{gain: 0,5, b: 1}", "f:1:8: the comma in \"0,5\" parts two values"},
        {"{iterations: 100,000}", "the comma in \"100,000\""},
        {"<<: 3", "<< takes a map"},
        {"[1]: 2", "a key must be a name"},
        {"a: \"x\\0y\"", "NUL"},
        {"a: 1\nb: \x01", "f:2:4: control characters"},
        {"a: [1,\n  2", "begins on line 1"},
        {"# nothing\n", "the file is empty"}};
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const char *message = refusal(cases[i][0]);
        assert_contains(message, cases[i][1]);
    }
}

Test(document, aliases_count_towards_the_limits)
{
    const char *wide = "a0: &a0 1\n", *deep = wide;
    for (int i = 1; i < 70; i++) {
        wide = formatted("%sa%d: &a%d [*a%d, *a%d]\n", wide, i, i, i - 1, i - 1);
        deep = formatted("%sa%d: &a%d [*a%d]\n", deep, i, i, i - 1);
    }
    assert_contains(refusal(wide), "5000000 values");
    assert_contains(refusal(deep), "64 levels");
    char brackets[10000] = {0};
    memset(brackets, '[', sizeof brackets - 1);
    assert_contains(refusal(brackets), "64 levels");
}

Test(document, sealed_files_never_come_from_the_disk)
{
    write_file("a.yaml", "from: disk");
    write_file("b.yaml", "from: disk");
    kb_files files = {.sealed = true};
    const kb_yaml *root;
    cr_assert_eq(kb_files_add(&files, "a.yaml", "from: store", 11, &error), KB_OK);
    cr_assert_eq(kb_document_read(&document, &files, "a.yaml", &root, &error), KB_OK);
    cr_assert_str_eq(kb_yaml_get(root, "from")->text, "store");
    cr_assert_eq(kb_document_read(&document, &files, "b.yaml", &root, &error), KB_BAD_INPUT);
    kb_files_free(&files);
}
