/* The report's data on the trials of a suite's `execute:`. */
#ifndef KB_FIGURES_REPORT_ROBUSTNESS_H
#define KB_FIGURES_REPORT_ROBUSTNESS_H

#include "figures/report/report.h"
#include "results/statistics/comparison.h"

/* Adds the key "robustness", with tests of the same pairs of planners as on cost. */
kb_status kb_report_robustness(const kb_report_source *report, const kb_comparison_list *pairs,
                               kb_text *data, kb_error *error);

#endif
