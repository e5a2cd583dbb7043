#include "bench/cluster/parcel.h"

#include "core/base/hash.h"
#include "problems/files/output_file.h"

#include <string.h>

/* Any change to a layout, but for a tail that may be left out, needs a new number here. */
static const char heading[] = "kinobench parcel 1\n";

struct kb_parcel {
    kb_text *written; /* NULL when loading */
    const char *next, *end;
    kb_document *memory;
    bool broken, out_of_memory;
};

void kb_parcel_bytes(kb_parcel *parcel, void *bytes, size_t size)
{
    if (size == 0)
        return;
    if (parcel->written) {
        kb_text_append(parcel->written, bytes, size);
    } else if (size > (size_t)(parcel->end - parcel->next)) {
        parcel->broken = true;
        memset(bytes, 0, size);
    } else {
        memcpy(bytes, parcel->next, size);
        parcel->next += size;
    }
}

void *kb_parcel_list(kb_parcel *parcel, const void *items, size_t *count, size_t item_size,
                     bool flat)
{
    void *list = (void *)items;
    KB_PARCEL(parcel, *count);
    if (!parcel->written) {
        parcel->broken |= *count > (size_t)(parcel->end - parcel->next);
        list = parcel->broken ? NULL : kb_document_allocate(parcel->memory, *count + 1, item_size);
        parcel->out_of_memory |= !list && !parcel->broken;
        *count = list ? *count : 0;
    }
    if (flat)
        kb_parcel_bytes(parcel, list, *count * item_size);
    return list;
}

void kb_parcel_text(kb_parcel *parcel, const char **text)
{
    size_t size = parcel->written && *text ? strlen(*text) + 1 : 0;
    const char *bytes = kb_parcel_list(parcel, *text, &size, 1, true);
    if (!parcel->written)
        *text = size > 0 ? bytes : NULL;
}

bool kb_parcel_has_tail(const kb_parcel *parcel, bool wanted)
{
    return parcel->written ? wanted : parcel->next != parcel->end;
}

kb_status kb_parcel_save(const char *path, kb_parcel_layout *layout, void *contents,
                         kb_error *error)
{
    kb_text bytes = {0};
    kb_text_append(&bytes, heading, strlen(heading));
    layout(&(kb_parcel){.written = &bytes}, contents);
    const uint64_t checksum = kb_hash_bytes(0, kb_text_string(&bytes), bytes.size);
    kb_text_append(&bytes, &checksum, sizeof checksum);
    const kb_status status =
        bytes.failed ? kb_fail_memory(error) : kb_output_write(path, bytes.data, bytes.size, error);
    kb_text_free(&bytes);
    return status;
}

static bool is_whole(const kb_text *bytes)
{
    uint64_t checksum;
    if (bytes->size < strlen(heading) + sizeof checksum ||
        memcmp(bytes->data, heading, strlen(heading)) != 0)
        return false;
    memcpy(&checksum, bytes->data + bytes->size - sizeof checksum, sizeof checksum);
    return checksum == kb_hash_bytes(0, bytes->data, bytes->size - sizeof checksum);
}

kb_status kb_parcel_load(const char *path, kb_parcel_layout *layout, void *contents,
                         kb_document *memory, kb_error *error)
{
    kb_files files = {0};
    const kb_file *file = NULL;
    if (kb_files_read(&files, path, &file, error) != KB_OK)
        return KB_FAILED;
    kb_parcel parcel = {.memory = memory, .broken = !is_whole(&file->bytes)};
    if (!parcel.broken) {
        parcel.next = file->bytes.data + strlen(heading);
        parcel.end = file->bytes.data + file->bytes.size - sizeof(uint64_t);
        layout(&parcel, contents);
        parcel.broken |= parcel.next != parcel.end;
    }
    kb_files_free(&files);
    if (parcel.out_of_memory)
        return kb_fail_memory(error);
    if (parcel.broken)
        return kb_fail(error, KB_BAD_INPUT, "%s: damaged, or written by another kinobench", path);
    return KB_OK;
}
