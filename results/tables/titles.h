/* What a suite's `legend` and `titles` show in place of labels. */
#ifndef KB_RESULTS_TABLES_TITLES_H
#define KB_RESULTS_TABLES_TITLES_H

#include <stddef.h>

typedef struct kb_title {
    const char *label, *title;
} kb_title;

/* Those listed come first, in this order. */
typedef struct kb_titles {
    kb_title *items;
    size_t count;
} kb_titles;

/* {0} shows the labels. */
typedef struct kb_table_titles {
    kb_titles planners, problems;
} kb_table_titles;

/* The label's title, or else the label. */
const char *kb_title_of(const kb_titles *titles, const char *label);

/* Its place in the list, or else the list's count plus its place in the suite. */
size_t kb_title_order(const kb_titles *titles, const char *label, size_t place_in_suite);

#endif
