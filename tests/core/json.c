#include "core/base/json.h"

#include <criterion/criterion.h>
#include <math.h>

static void assert_written(kb_text *json, const char *expected)
{
    cr_assert_str_eq(kb_text_string(json), expected, "%s is not %s", json->data, expected);
    kb_text_free(json);
}

/* Stored hashes rest on each. */
Test(json, a_string_keeps_its_bytes_and_a_text_is_made_utf8)
{
    const char *awkward = "\"\\\n\x7f\xff";
    kb_text json = {0};
    kb_json_string(&json, NULL, awkward);
    assert_written(&json, "\"\\\"\\\\\\u000a\x7f\xff\"");
    kb_json_text(&json, NULL, awkward);
    assert_written(&json, "\"\\\"\\\\\\n\\u007f\ufffd\"");
}

Test(json, objects_are_joined_whether_or_not_they_are_empty)
{
    kb_text json = {0};
    kb_json_raw(&json, NULL, "{");
    kb_json_members(&json, "{}");
    kb_json_members(&json, "{\"a\":{}}");
    kb_json_members(&json, "{}");
    kb_json_key(&json, "b");
    kb_json_finite(&json, NULL, INFINITY);
    kb_json_close(&json, "}");
    assert_written(&json, "{\"a\":{},\"b\":null}");
}

Test(json, spacing_leaves_strings_alone)
{
    kb_text json = {0}, out = {0};
    kb_json_raw(&json, NULL, "{");
    kb_json_string(&json, "a:b", "\",:\\");
    kb_json_new_line(&json, 1);
    kb_json_numbers(&json, "c", (double[]){0.1, -2}, 2);
    kb_json_close(&json, "}");
    kb_json_spaced(&out, &json);
    assert_written(&out, "{\"a:b\": \"\\\",:\\\\\",\n \"c\": [0.1, -2]}\n");
}
