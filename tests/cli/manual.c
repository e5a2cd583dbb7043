/* The manual names all that a user can type or read back, and its links lead somewhere. What the
 * pages on commands and problems must hold is in tests/problems/reference.c. */
#include "cli/command.h"
#include "core/base/text.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <ctype.h>
#include <stdlib.h>

TestSuite(manual, .init = sandbox_enter, .fini = sandbox_leave);

#define IN_SOURCE "cd '" KB_TEST_SOURCE "' && "

/* What stands between backquotes or in a fenced block. */
static const char *quoted_in_manual(void)
{
    kb_text quoted = {0};
    bool inside = false;
    for (const char *at = shell(IN_SOURCE "cat docs/*.md docs/*/*.md").out; *at; at++) {
        inside ^= *at == '`';
        kb_text_append(&quoted, inside && *at != '`' ? at : " ", 1);
    }
    const char *kept = formatted(" %s ", quoted.data);
    kb_text_free(&quoted);
    return kept;
}

static bool is_in_name(char c)
{
    return isalnum((unsigned char)c) || c == '_' || c == '-';
}

static bool has_word(const char *text, const char *word)
{
    for (const char *at = text; (at = strstr(at, word)); at++) {
        if (!is_in_name(at[-1]) && !is_in_name(at[strlen(word)]))
            return true;
    }
    return false;
}

/* `least` guards against a search that has stopped finding any. */
static void expect_each_line(outcome listed, size_t least, const char *kind)
{
    const char *quoted = quoted_in_manual();
    size_t count = 0;
    for (const char *line = listed.out; *line; line = strchr(line, '\n') + 1, count++) {
        const char *word = formatted("%.*s", (int)strcspn(line, "\n"), line);
        cr_expect(has_word(quoted, word), "the manual lacks the %s `%s`", kind, word);
    }
    cr_assert_geq(count, least, "%s", listed.err);
}

/* The strings in those parts of the product's source that match a Perl expression. */
static outcome strings_in(const char *expression)
{
    return shell(IN_SOURCE "grep -rhPzo --include='*.c' --include='*.cpp' '%s' core models physics "
                           "planners problems solve library results figures bench cli ompl | grep "
                           "-ao '\"[^\"]*\"' | tr -d '\"' | "
                           "sort -u",
                 expression);
}

Test(manual, has_every_option)
{
    const char *quoted = quoted_in_manual();
    for (size_t i = 0; kb_command_at(i); i++) {
        const kb_command *command = kb_command_at(i);
        for (const kb_option *o = command->options; o->name; o++)
            cr_expect(has_word(quoted, formatted("--%s", o->name)) ||
                          (o->letter && has_word(quoted, formatted("-%c", o->letter))) ||
                          (strcmp(command->name, "plot") == 0 && has_word(quoted, o->name)),
                      "the manual lacks %s --%s", command->name, o->name);
    }
}

Test(manual, has_every_key_that_a_reader_knows)
{
    expect_each_line(strings_in("const (known|keys)\\[\\] =[^;]*;"), 100, "key");
}

Test(manual, has_every_measurement_and_environment_variable)
{
    expect_each_line(strings_in("kb_report_measure\\([&a-z]+,\\s*\"\\w+\""), 10, "measurement");
    expect_each_line(strings_in("\"KINOBENCH_\\w+\""), 2, "variable");
}

Test(manual, has_every_table_and_column)
{
    assert_exit(shell("kinobench run quick --only '*-origin' --runs 1 --iterations 1"), 0);
    expect_each_line(shell("sqlite3 quick.db \"WITH shown AS (SELECT name FROM sqlite_master WHERE "
                           "type != 'index' AND name NOT GLOB 'stored_*') SELECT name FROM shown "
                           "UNION SELECT c.name FROM shown, pragma_table_info(shown.name) AS c\""),
                     80, "table or column");
}

/* As GitHub makes anchors of headings. */
static bool has_anchor(const char *page, const char *anchor)
{
    for (const char *at = page; (at = strstr(at, "\n#"));) {
        const char *wanted = anchor;
        for (at += strspn(at, "\n#") + 1; *at != '\n'; at++) {
            if (*at != ' ' && !is_in_name(*at))
                continue;
            if (*wanted != (*at == ' ' ? '-' : tolower((unsigned char)*at)))
                break;
            wanted++;
        }
        if (*at == '\n' && !*wanted)
            return true;
    }
    return false;
}

static size_t follow_links(const char *path)
{
    const int folder = (int)(strrchr(path, '/') - path);
    size_t count = 0;
    for (const char *at = read_file(path); (at = strstr(at, "](")); count++) {
        at += 2;
        const int whole = (int)strcspn(at, ")"), file = (int)strcspn(at, "#)");
        const char *target = file > 0 ? formatted("%.*s/%.*s", folder, path, file, at) : path;
        if (strncmp(at, "https://", 8) == 0)
            continue;
        cr_expect(
            file_exists(target) &&
                (file == whole || has_anchor(formatted("\n%s", read_file(target)),
                                             formatted("%.*s", whole - file - 1, at + file + 1))),
            "%s links to %.*s", path, whole, at);
    }
    return count;
}

Test(manual, has_no_broken_link_and_no_page_that_the_index_lacks)
{
    const char *index = read_file(KB_TEST_SOURCE "/docs/README.md");
    size_t count = 0;
    for (const char *line = shell(IN_SOURCE "ls *.md docs/*.md docs/*/*.md").out; *line;
         line = strchr(line, '\n') + 1) {
        const char *name = formatted("%.*s", (int)strcspn(line, "\n"), line);
        count += follow_links(formatted("%s/%s", KB_TEST_SOURCE, name));
        const char *in_docs = strchr(name, '/');
        if (in_docs && strcmp(name, "docs/README.md") != 0)
            cr_expect(strstr(index, formatted("](%s)", in_docs + 1)), "the index lacks %s", name);
    }
    cr_assert_gt(count, 100);
}

Test(manual, has_under_15000_words_of_guides_and_tutorials)
{
    const outcome counted = shell(IN_SOURCE "cat docs/guides/*.md docs/tutorials/*.md | wc -w");
    cr_assert_str_empty(counted.err);
    const long words = strtol(counted.out, NULL, 10);
    cr_assert_lt(words, 15000, "they have %ld words; move details to docs/reference/", words);
}
