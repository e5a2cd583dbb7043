/* The files that pass between the submitter and its tasks. Each appears whole or not at all, and
 * has a checksum. Numbers keep their bits and text its bytes.
 *
 * One function describes a kind of file for both directions: it passes each member to the calls
 * below, which write it or fill it in. */
#ifndef KB_BENCH_CLUSTER_PARCEL_H
#define KB_BENCH_CLUSTER_PARCEL_H

#include "problems/yaml/document.h"

typedef struct kb_parcel kb_parcel;
typedef void kb_parcel_layout(kb_parcel *parcel, void *contents);

kb_status kb_parcel_save(const char *path, kb_parcel_layout *layout, void *contents,
                         kb_error *error);

/* What `contents` then points to lives in `memory`. A damaged file, or one of another format, is
 * KB_BAD_INPUT, and one that cannot be read is KB_FAILED. */
kb_status kb_parcel_load(const char *path, kb_parcel_layout *layout, void *contents,
                         kb_document *memory, kb_error *error);

void kb_parcel_bytes(kb_parcel *parcel, void *bytes, size_t size);
void kb_parcel_text(kb_parcel *parcel, const char **text); /* which may be NULL */

/* Passes the count, and on loading makes zeroed room. Then pass each item, unless `flat`, which
 * passes their bytes. Gives the items. */
void *kb_parcel_list(kb_parcel *parcel, const void *items, size_t *count, size_t item_size,
                     bool flat);

/* For a last part that a file may lack: whether to pass it. On saving that is `wanted`. */
bool kb_parcel_has_tail(const kb_parcel *parcel, bool wanted);

#define KB_PARCEL(parcel, member) kb_parcel_bytes((parcel), &(member), sizeof(member))
#define KB_PARCEL_LIST(parcel, items, count, flat)                                                 \
    ((items) = kb_parcel_list((parcel), (items), &(count), sizeof *(items), (flat)))

#endif
