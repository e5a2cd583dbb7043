#include "core/base/json.h"
#include "results/tables/escape.h"
#include "support/sample_results.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

static const char *written(kb_table_format format)
{
    const kb_value cells[] = {
        kb_value_text("name"),      kb_value_text("cost"),     kb_value_text("é日"),
        kb_value_real(-1.0 / 3),    kb_value_text("=b"),       kb_value_null(),
        kb_value_blob("\0\xff", 2), kb_value_number(INFINITY),
    };
    kb_table table = {.column_count = 2};
    kb_text text = {0};
    for (size_t i = 0; i < 8; i++)
        kb_table_add(&table, cells[i]);
    assert_succeeds(kb_table_write(&table, format, &text, &error));
    const char *result = formatted("%s", text.data);
    kb_text_free(&text);
    kb_table_free(&table);
    return result;
}

Test(table, formats_for_programs_keep_every_digit)
{
    cr_assert_str_eq(written(KB_FORMAT_CSV),
                     "name,cost\né日,-0.3333333333333333\n'=b,\n00ff,inf\n");
    cr_assert_str_eq(written(KB_FORMAT_JSON),
                     "[{\"name\": \"é日\", \"cost\": -0.3333333333333333},\n"
                     " {\"name\": \"=b\", \"cost\": null},\n"
                     " {\"name\": \"00ff\", \"cost\": null}]\n");
    cr_assert_str_eq(strstr(written(KB_FORMAT_JSON5), "=b"),
                     "=b\", \"cost\": null},\n {\"name\": \"00ff\", \"cost\": Infinity}]\n");
}

Test(table, formats_for_people_line_up)
{
    cr_assert_str_eq(written(KB_FORMAT_TABLE), "name       cost\n"
                                               "----  ---------\n"
                                               "é日   -0.333333\n"
                                               "=b            -\n"
                                               "00ff        inf\n");
    cr_assert_str_eq(written(KB_FORMAT_MARKDOWN), "| name |      cost |\n"
                                                  "| ---- | --------: |\n"
                                                  "| é日  | -0.333333 |\n"
                                                  "| =b   |         - |\n"
                                                  "| 00ff |       inf |\n");
    cr_assert_str_eq(written(KB_FORMAT_LATEX), "\\begin{tabular}{lr}\n\\toprule\n"
                                               "name &      cost \\\\\n\\midrule\n"
                                               "é日  & -0.333333 \\\\\n"
                                               "=b   &        -- \\\\\n"
                                               "00ff &  $\\infty$ \\\\\n"
                                               "\\bottomrule\n\\end{tabular}\n");
}

static void assert_escapes(kb_escaper *escape, const char *text, const char *expected)
{
    kb_text out = {0};
    escape(&out, text, strlen(text));
    cr_assert_str_eq(out.data, expected, "%s is not %s", out.data, expected);
    kb_text_free(&out);
}

static void escape_json(kb_text *out, const char *text, size_t size)
{
    kb_json_sized_text(out, NULL, text, size);
}

Test(table, markup_stays_text)
{
    assert_escapes(kb_escape_csv, AWKWARD_NAME, "\"a_b^2 \"\"x\"\" `id` <b>é</b> 50% =1+1\"");
    assert_escapes(escape_json, "\"\\\n\x01", "\"\\\"\\\\\\n\\u0001\"");
    assert_escapes(kb_escape_markdown, AWKWARD_NAME "|\n",
                   "a\\_b\\^2 \"x\" \\`id\\` \\<b\\>é\\</b\\> 50% =1+1\\|<br>");
    assert_escapes(kb_escape_latex, "[a_b^2] 50% & \\x--<",
                   "{[}a\\_b\\textasciicircum{}2{]} 50\\% \\& \\textbackslash{}x{-}-\\textless{}");
    assert_escapes(kb_escape_terminal, "\x1b[2J\n", "\\u001b[2J\\n");
}

Test(table, no_csv_field_starts_a_formula)
{
    assert_escapes(kb_escape_csv, "+1", "'+1");
    assert_escapes(kb_escape_csv, "-1", "'-1");
    assert_escapes(kb_escape_csv, "@SUM(1,2)", "\"'@SUM(1,2)\"");
    assert_escapes(kb_escape_csv, "\t=1", "\"'\t=1\"");
    assert_escapes(kb_escape_csv, "", "\"\"");
}

Test(table, bytes_that_are_not_utf8_are_replaced)
{
    /* A stray byte, an overlong slash, a surrogate, a whole character, and one cut short. */
    assert_escapes(escape_json, "\xff \xc0\xaf \xed\xa0\x80 \xf0\x9f\x9a\x97 \xe2\x82",
                   "\"\ufffd \ufffd\ufffd \ufffd\ufffd\ufffd \U0001f697 \ufffd\ufffd\"");
}
