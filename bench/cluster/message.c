#include "bench/cluster/message.h"

#include "core/base/hash.h"
#include "problems/files/output_file.h"

#include <string.h>

/* Any change to a layout, but for a tail that may be left out, needs a new number here. */
static const char heading[] = "kinobench parcel 1\n";

struct kb_message {
    kb_text *written; /* NULL when loading */
    const char *next, *end;
    kb_document *memory;
    bool broken, out_of_memory;
};

void kb_message_bytes(kb_message *message, void *bytes, size_t size)
{
    if (size == 0)
        return;
    if (message->written) {
        kb_text_append(message->written, bytes, size);
    } else if (size > (size_t)(message->end - message->next)) {
        message->broken = true;
        memset(bytes, 0, size);
    } else {
        memcpy(bytes, message->next, size);
        message->next += size;
    }
}

void *kb_message_list(kb_message *message, const void *items, size_t *count, size_t item_size,
                      bool flat)
{
    void *list = (void *)items;
    KB_MESSAGE(message, *count);
    if (!message->written) {
        message->broken |= *count > (size_t)(message->end - message->next);
        list =
            message->broken ? NULL : kb_document_allocate(message->memory, *count + 1, item_size);
        message->out_of_memory |= !list && !message->broken;
        *count = list ? *count : 0;
    }
    if (flat)
        kb_message_bytes(message, list, *count * item_size);
    return list;
}

void kb_message_text(kb_message *message, const char **text)
{
    size_t size = message->written && *text ? strlen(*text) + 1 : 0;
    const char *bytes = kb_message_list(message, *text, &size, 1, true);
    if (!message->written)
        *text = size > 0 ? bytes : NULL;
}

bool kb_message_has_tail(const kb_message *message)
{
    return message->written || message->next != message->end;
}

kb_status kb_message_save(const char *path, kb_message_layout *layout, void *contents,
                          kb_error *error)
{
    kb_text bytes = {0};
    kb_text_append(&bytes, heading, strlen(heading));
    layout(&(kb_message){.written = &bytes}, contents);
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

kb_status kb_message_load(const char *path, kb_message_layout *layout, void *contents,
                          kb_document *memory, kb_error *error)
{
    kb_files files = {0};
    const kb_file *file = NULL;
    if (kb_files_read(&files, path, &file, error) != KB_OK)
        return KB_FAILED;
    kb_message message = {.memory = memory, .broken = !is_whole(&file->bytes)};
    if (!message.broken) {
        message.next = file->bytes.data + strlen(heading);
        message.end = file->bytes.data + file->bytes.size - sizeof(uint64_t);
        layout(&message, contents);
        message.broken |= message.next != message.end;
    }
    kb_files_free(&files);
    if (message.out_of_memory)
        return kb_fail_memory(error);
    if (message.broken)
        return kb_fail(error, KB_BAD_INPUT, "%s: damaged, or written by another kinobench", path);
    return KB_OK;
}
