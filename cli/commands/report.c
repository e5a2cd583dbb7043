#include "figures/report/report.h"
#include "bench/runner/build_info.h"
#include "cli/selection.h"
#include "figures/presentation.h"
#include "problems/files/files.h"
#include "problems/files/output_file.h"
#include "problems/files/scalars.h"
#include "results/tables/caveats.h"

/* What the page is made from. */
typedef struct material {
    kb_store *store;
    kb_selection selection;
    kb_table caveats;
    kb_presentation presentation;
    kb_document memory;
} material;

static kb_status check_output(const char *database, const char *path, kb_error *error)
{
    if (kb_same_file(database, path))
        return kb_fail(error, KB_BAD_INPUT, "%s: is the database; name another file", path);
    return kb_output_check(path, error);
}

/* A caveat goes both to the terminal and into the report. */
static void keep_caveat(void *caveats, kb_log_level level, const char *line)
{
    kb_log_line(&kb_terminal_log, level, "%s", line);
    kb_table_add(caveats, kb_value_text(line));
}

static kb_status load_groups(const kb_call *call, material *m, const kb_log *log, kb_error *error)
{
    static const char *const names[] = {"family", "problem", NULL};
    const kb_series_list *series = &m->selection.series;
    kb_group_list *groups = &m->selection.groups;
    const char *by = kb_call_option(call, "by");
    size_t index = 0;
    if (by)
        KB_TRY(kb_parse_name(by, "grouping", "--by", kb_name_in_array, names, &index, error));
    kb_grouping grouping = {0};
    for (size_t i = 0; i < series->count && index == 0; i++)
        grouping.by_family |= series->items[i].family != NULL;

    kb_status status = kb_groups_load(m->store, series, grouping, groups, error);
    if (status == KB_BAD_INPUT && grouping.by_family) {
        kb_log_warning(log, "families are not pooled: %s", error->message);
        kb_groups_free(groups);
        grouping.by_family = false;
        status = kb_groups_load(m->store, series, grouping, groups, error);
    }
    if (status == KB_OK)
        kb_warn_of_groups(groups, grouping, log);
    return status;
}

static kb_status gather(const kb_call *call, material *m, kb_error *error)
{
    const kb_log log = {keep_caveat, &m->caveats};
    const kb_filter filter = kb_call_filter(call);
    KB_TRY(kb_store_open(kb_call_argument(call, 0), KB_STORE_READ, &m->store, error));
    KB_TRY(kb_series_load(m->store, &m->selection.series, error));
    const size_t all = m->selection.series.count;
    KB_TRY(kb_filter_apply(&filter, &m->selection.series, error));
    KB_TRY(kb_warn_of_caveats(m->store, &m->selection.series, &filter, &log, error));
    if (m->selection.series.count < all)
        kb_table_printf(&m->caveats, "this report shows %zu of the database's %zu experiments",
                        m->selection.series.count, all);
    KB_TRY(load_groups(call, m, &log, error));
    return kb_presentation_load(m->store, &m->memory, &m->presentation, error);
}

static kb_status report(kb_call *call, kb_error *error)
{
    const char *database = kb_call_argument(call, 0), *path = kb_call_option(call, "output");
    KB_TRY(check_output(database, path, error));

    material m = {.caveats = {.column_count = 1}};
    kb_text page = {0};
    kb_status status = gather(call, &m, error);
    const kb_report_source contents = {.store = m.store,
                                       .database = kb_base_name(database),
                                       .version = kb_this_build().version,
                                       .series = &m.selection.series,
                                       .groups = &m.selection.groups,
                                       .options = &m.presentation.defaults,
                                       .paper = &m.presentation.paper,
                                       .caveats = &m.caveats};
    if (status == KB_OK)
        status = kb_report_write(&contents, &page, error);
    if (status == KB_OK)
        status = kb_output_write(path, page.data, page.size, error);
    kb_text_free(&page);
    kb_document_free(&m.memory);
    kb_table_free(&m.caveats);
    kb_selection_free(&m.selection);
    kb_store_close(m.store);
    return status;
}

KB_COMMAND(report) = {
    .name = "report",
    .summary = "write the results as one web page",
    .description = "Writes one HTML file that works offline: the verdict, a summary, each "
                   "problem's curves and a player for its best plans, the failures, a paper's "
                   "values beside ours, and what is needed to repeat the runs.",
    .arguments = {{"DB", .help = "a database of results"}},
    .options = {{"output", 'o', "FILE", "the page, or - for standard output", .required = true},
                {"by", 0, "WHAT", .help = "family (the default) pools instances; problem does not"},
                KB_FILTER_OPTIONS,
                KB_PLANNER_OPTION},
    .example = "kinobench report quick.db -o quick.html\n"
               "kinobench report quick.db --problem 'car-*' -o cars.html",
    .run = report,
};
