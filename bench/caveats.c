#include "bench/caveats.h"

#include "bench/terminal.h"
#include "results/query.h"

#include <stdarg.h>

void kb_caveat(kb_table *kept, const char *format, ...)
{
    kb_error words;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words.message, sizeof words.message, format, arguments);
    va_end(arguments);
    kb_warn("%s", words.message);
    if (kept)
        kb_table_add(kept, kb_value_text(words.message));
}

static void warn_of_mishaps(const kb_table *counts, kb_table *kept)
{
    const double runs = kb_table_number(counts, 1, 0), starved = kb_table_number(counts, 1, 1),
                 cut_short = kb_table_number(counts, 1, 2);
    if (starved > 0)
        kb_caveat(kept,
                  "%.0f of %.0f runs were short of CPU, with under 90%% of their wall time; "
                  "`run --retry-starved` repeats them",
                  starved, runs);
    if (cut_short > 0)
        kb_caveat(kept,
                  "%.0f of %.0f runs crashed, hung or ran out of memory, and count with the plans "
                  "that they had; `run --retry-failed` repeats them",
                  cut_short, runs);
}

kb_status kb_warn_of_caveats(kb_store *store, kb_table *kept, kb_error *error)
{
    kb_table mixtures, counts = {0};
    kb_status status = kb_query_named(store, "mixtures.sql", NULL, 0, &mixtures, error);
    for (size_t row = 1; status == KB_OK && row < kb_table_height(&mixtures); row++)
        kb_caveat(kept, "these results mix %.0f %s: %s", kb_table_number(&mixtures, row, 1),
                  kb_table_text(&mixtures, row, 0), kb_table_text(&mixtures, row, 2));
    if (status == KB_OK)
        status = kb_query_named(store, "mishaps.sql", NULL, 0, &counts, error);
    if (status == KB_OK)
        warn_of_mishaps(&counts, kept);
    kb_table_free(&counts);
    kb_table_free(&mixtures);
    return status;
}
