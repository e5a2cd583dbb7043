/* The files that pass between the submitter and its tasks. Each appears whole or not at all, and
 * has a checksum. Numbers keep their bits and text its bytes.
 *
 * One function describes a kind of file for both directions: it passes each member to the calls
 * below, which write it or fill it in. */
#ifndef KB_BENCH_CLUSTER_MESSAGE_H
#define KB_BENCH_CLUSTER_MESSAGE_H

#include "problems/yaml/document.h"

typedef struct kb_message kb_message;
typedef void kb_message_layout(kb_message *message, void *contents);

kb_status kb_message_save(const char *path, kb_message_layout *layout, void *contents,
                          kb_error *error);

/* What `contents` then points to lives in `memory`. A damaged file, or one of another format, is
 * KB_BAD_INPUT, and one that cannot be read is KB_FAILED. */
kb_status kb_message_load(const char *path, kb_message_layout *layout, void *contents,
                          kb_document *memory, kb_error *error);

void kb_message_bytes(kb_message *message, void *bytes, size_t size);
void kb_message_text(kb_message *message, const char **text); /* which may be NULL */

/* Passes the count, and on loading makes zeroed room. Then pass each item, unless `flat`, which
 * passes their bytes. Gives the items. */
void *kb_message_list(kb_message *message, const void *items, size_t *count, size_t item_size,
                      bool flat);

/* For a last part that a file may lack: whether to pass it. It is always saved. */
bool kb_message_has_tail(const kb_message *message);

#define KB_MESSAGE(message, member) kb_message_bytes((message), &(member), sizeof(member))
#define KB_MESSAGE_LIST(message, items, count, flat)                                               \
    ((items) = kb_message_list((message), (items), &(count), sizeof *(items), (flat)))

#endif
