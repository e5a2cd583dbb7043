/* An open database, with the figures that its suites declare or else a default set. */
#ifndef KB_FIGURES_GALLERY_H
#define KB_FIGURES_GALLERY_H

#include "figures/presentation.h"

typedef struct kb_gallery {
    kb_store *store;
    kb_series_list series; /* at least one */
    kb_presentation presentation;
    kb_document memory;
} kb_gallery;

/* Close it even on failure. */
kb_status kb_gallery_open(const char *database, kb_gallery *gallery, kb_error *error);
void kb_gallery_close(kb_gallery *gallery);

/* Appends the table of the paper's values beside ours. */
kb_status kb_gallery_paper(const kb_gallery *gallery, kb_table_format format, kb_text *text,
                           kb_error *error);

#endif
