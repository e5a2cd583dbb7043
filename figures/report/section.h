/* The data of one problem or family in the report. */
#ifndef KB_FIGURES_REPORT_SECTION_H
#define KB_FIGURES_REPORT_SECTION_H

#include "figures/report/report.h"
#include "figures/report/verdict.h"

/* Adds an object to a list. */
kb_status kb_section_write(const kb_report_source *report, const kb_section *section, kb_text *data,
                           kb_error *error);

#endif
