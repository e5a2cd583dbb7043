#include "core/base/text.h"

#include "core/base/array.h"

#include <criterion/criterion.h>
#include <stdlib.h>

Test(text, grows_past_its_first_allocation)
{
    kb_text text = {0};
    cr_assert_str_eq(kb_text_string(&text), "");
    for (int i = 0; i < 1000; i++)
        kb_text_printf(&text, "%03d", i);
    kb_text_append(&text, "end", 3);
    cr_assert_eq(text.size, 3003);
    cr_assert_str_eq(text.data + 2994, "998999end");
    kb_text_free(&text);
}

Test(text, exact_numbers_are_short_and_read_back)
{
    cr_assert_str_eq(kb_exact(0.1).text, "0.1");
    cr_assert_str_eq(kb_exact(0.1 + 0.2).text, "0.30000000000000004");
    cr_assert_eq(strtod(kb_exact(1.0 / 3e200).text, NULL), 1.0 / 3e200);
}

static const char *suggest(const char *word)
{
    const char *known[] = {"selection_radius", "pruning_radius", "batch", "goal", "goals"};
    kb_suggestion suggestion = {.word = word};
    for (size_t i = 0; i < KB_COUNT(known); i++)
        kb_suggestion_offer(&suggestion, known[i]);
    return suggestion.best;
}

Test(text, suggests_the_nearest_word_only_when_one_is_near)
{
    cr_assert_str_eq(suggest("prunning_radius"), "pruning_radius");
    cr_assert_str_eq(suggest("gaol"), "goal");
    cr_assert_str_eq(suggest("batch_size_limit"), "batch");
    cr_assert_null(suggest("temperature"));
}

Test(text, an_error_keeps_its_cause_behind_a_prefix)
{
    kb_error error;
    cr_assert_eq(kb_fail(&error, KB_BAD_INPUT, "bad %s", "key"), KB_BAD_INPUT);
    kb_error_prefix(&error, "%s:%d: ", "a.yaml", 7);
    cr_assert_str_eq(error.message, "a.yaml:7: bad key");
}
