/* The runs that a command's options choose from a database, and how they are grouped. */
#ifndef KB_CLI_SELECTION_H
#define KB_CLI_SELECTION_H

#include "cli/tables.h"
#include "cli/terminal.h"
#include "problems/yaml/values.h"
#include "results/statistics/filter.h"
#include "results/statistics/group.h"
#include "results/tables/titles.h"

/* As kb_option initializers. A command may add KB_PLANNER_OPTION to the others. */
// clang-format off
#define KB_SELECTION_OPTIONS                                                                       \
    {"at", 0, "T", .help = "judge the runs after this time, iterations=N or steps=N"},             \
    {"by", 0, "WHAT", .help = "problem (the default), or family to pool its instances"},           \
    KB_FILTER_OPTIONS
#define KB_FILTER_OPTIONS                                                                          \
    {"problem", 0, "GLOB", "keep the problems or families that match", .repeats = true},           \
    {"engine", 0, "GLOB", "keep the problems on that engine", .repeats = true}
#define KB_PLANNER_OPTION {"planner", 'p', "GLOB", "keep the planners that match", .repeats = true}
// clang-format on

/* Start from {0}. */
typedef struct kb_selection {
    kb_series_list series;
    kb_group_list groups;
    kb_table_titles titles; /* the suite's with --format latex, and otherwise none */
    kb_document memory;
} kb_selection;

/* By the call's KB_SELECTION_OPTIONS, or everything if `call` is NULL. Warns of whatever makes the
 * figures mean less than they seem to. Free the selection even on failure. */
kb_status kb_selection_load(const kb_call *call, kb_store *store, kb_selection *selection,
                            kb_error *error);

/* The same, from the database that the call's argument names. Warnings begin with that name. */
kb_status kb_selection_open(const kb_call *call, size_t argument, kb_selection *selection,
                            kb_error *error);

void kb_selection_free(kb_selection *selection);

/* Two steps of kb_selection_load: the call's globs, and the groups' caveats. */
kb_filter kb_call_filter(const kb_call *call);
void kb_warn_of_groups(const kb_group_list *list, kb_grouping grouping, const kb_log *log);

#endif
