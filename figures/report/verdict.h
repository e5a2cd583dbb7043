/* What the tests of significance say, in sentences of plain text. */
#ifndef KB_FIGURES_REPORT_VERDICT_H
#define KB_FIGURES_REPORT_VERDICT_H

#include "figures/figure.h"
#include "results/statistics/comparison.h"
#include "results/statistics/ranking.h"

/* A problem or a family, and how its planners did. */
typedef struct kb_section {
    const kb_group *groups;
    const kb_summary *summaries;      /* one for each group */
    size_t count;                     /* of groups; at least 1 */
    const kb_comparison *comparisons; /* count - 1, from kb_compare_with_leaders */
} kb_section;

/* Each appends: the verdict on one section, and on them all. */
void kb_describe_section(const kb_section *section, const kb_titles *planners, kb_text *out);
void kb_describe_sections(const kb_section *sections, size_t count, const kb_ranking *ranking,
                          const kb_titles *planners, kb_text *out);

/* The sections on which the planner is significantly better than every other, and in nothing worse.
 */
size_t kb_count_wins(const kb_section *sections, size_t count, const char *planner);

#endif
