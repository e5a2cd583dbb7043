#include "bench/files/files.h"

#include "bench/plugins/plugins.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Takes over `bytes`, even on failure. */
static kb_status keep(kb_files *files, const char *path, kb_text *bytes, kb_error *error)
{
    kb_file *file = malloc(sizeof *file);
    char *copy = strdup(path);
    if (!file || !copy || bytes->failed) {
        free(file);
        free(copy);
        kb_text_free(bytes);
        return kb_fail_memory(error);
    }
    *file = (kb_file){files->first, copy, *bytes};
    files->first = file;
    return KB_OK;
}

kb_status kb_files_add(kb_files *files, const char *path, const void *bytes, size_t size,
                       kb_error *error)
{
    kb_text copy = {0};
    kb_text_append(&copy, bytes, size);
    return keep(files, path, &copy, error);
}

static kb_status read_stream(FILE *stream, const char *path, kb_text *bytes, kb_error *error)
{
    char block[1 << 16];
    size_t size;
    do {
        size = fread(block, 1, sizeof block, stream);
        if (ferror(stream))
            return kb_fail(error, errno == EISDIR ? KB_BAD_INPUT : KB_FAILED, "cannot read %s: %s",
                           path, strerror(errno));
        if (bytes->size + size > KB_MAX_FILE_BYTES)
            return kb_fail(error, KB_BAD_INPUT, "%s: the file is past the limit of %d MiB", path,
                           KB_MAX_FILE_BYTES >> 20);
        kb_text_append(bytes, block, size);
    } while (size == sizeof block && !bytes->failed);
    return KB_OK;
}

const kb_file *kb_files_find(const kb_files *files, const char *path)
{
    const kb_file *file = files->first;
    while (file && strcmp(file->path, path) != 0)
        file = file->next;
    return file;
}

kb_status kb_files_read(kb_files *files, const char *path, const kb_file **file, kb_error *error)
{
    *file = kb_files_find(files, path);
    if (*file)
        return KB_OK;
    if (files->sealed)
        return kb_fail(error, KB_BAD_INPUT, "cannot read %s: it is not among the stored files",
                       path);

    /* A socket, as under ssh, cannot be opened again by its name. */
    FILE *stream = strcmp(path, "/dev/stdin") == 0 ? stdin : fopen(path, "rbe");
    if (!stream)
        return kb_fail(error, KB_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    kb_text bytes = {0};
    kb_status status = read_stream(stream, path, &bytes, error);
    if (stream != stdin)
        fclose(stream);
    if (status == KB_OK)
        status = keep(files, path, &bytes, error);
    else
        kb_text_free(&bytes);
    *file = files->first;
    return status;
}

struct kb_share {
    struct kb_share *next;
    uint64_t key;
    size_t holders;
    max_align_t block[];
};

void *kb_files_share(kb_files *files, uint64_t key, size_t size)
{
    struct kb_share *share = calloc(1, sizeof *share + size);
    if (!share)
        return NULL;
    *share = (struct kb_share){files->shares, key, .holders = 2};
    files->shares = share;
    return share->block;
}

void *kb_files_find_shared(kb_files *files, uint64_t key)
{
    for (struct kb_share *share = files->shares; share; share = share->next) {
        if (share->key == key) {
            share->holders++;
            return share->block;
        }
    }
    return NULL;
}

void kb_release_shared(void *block)
{
    if (!block)
        return;
    struct kb_share *share = (void *)((char *)block - offsetof(struct kb_share, block));
    if (--share->holders == 0)
        free(share);
}

void kb_files_free(kb_files *files)
{
    kb_plugins_release(files->plugins);
    files->plugins = NULL;
    while (files->shares) {
        struct kb_share *share = files->shares;
        files->shares = share->next;
        kb_release_shared(share->block);
    }
    while (files->first) {
        kb_file *file = files->first;
        files->first = file->next;
        free(file->path);
        kb_text_free(&file->bytes);
        free(file);
    }
}

const char *kb_base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool kb_same_file(const char *first, const char *second)
{
    struct stat a, b;
    return stat(first, &a) == 0 && stat(second, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

bool kb_is_regular_file(const char *path)
{
    struct stat file;
    return stat(path, &file) == 0 && S_ISREG(file.st_mode);
}

bool kb_names_a_file(const char *name)
{
    return strpbrk(name, "/.") != NULL;
}

typedef enum encoding { UTF8, UTF16_LITTLE, UTF16_BIG, LATIN1 } encoding;

typedef struct decoder {
    const unsigned char *at, *end;
    encoding encoding;
} decoder;

/* Each gives the next character, or 0 if the bytes there are not one. */

static uint32_t next_utf8(decoder *in)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const uint32_t lead = *in->at++;
    if (lead < 0x80)
        return lead;
    const int more = lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : 1;
    if (lead < 0xc0 || lead > 0xf4 || in->end - in->at < more)
        return 0;
    uint32_t code = lead & (0x3fU >> more);
    for (int i = 0; i < more; i++) {
        if ((*in->at & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (*in->at++ & 0x3fU);
    }
    return code < least[more] || code > 0x10ffff || code >> 11 == 0x1b ? 0 : code;
}

static uint32_t next_unit(decoder *in)
{
    if (in->end - in->at < 2)
        return 0;
    const uint32_t first = *in->at++, second = *in->at++;
    return in->encoding == UTF16_BIG ? first << 8 | second : second << 8 | first;
}

static uint32_t next_utf16(decoder *in)
{
    const uint32_t high = next_unit(in);
    if (high >> 11 != 0x1b)
        return high;
    const uint32_t low = next_unit(in);
    return high >> 10 == 0x36 && low >> 10 == 0x37
               ? 0x10000 + ((high & 0x3ff) << 10 | (low & 0x3ff))
               : 0;
}

static uint32_t next_character(decoder *in)
{
    if (in->encoding == LATIN1)
        return *in->at++;
    return in->encoding == UTF8 ? next_utf8(in) : next_utf16(in);
}

/* By the byte-order mark, or else by the zero that UTF-16 pairs with an ASCII character. */
static encoding encoding_of(const unsigned char *bytes, size_t size)
{
    if (size >= 2 && ((bytes[0] == 0xfe && bytes[1] == 0xff) || bytes[0] == 0))
        return UTF16_BIG;
    if (size >= 2 && ((bytes[0] == 0xff && bytes[1] == 0xfe) || bytes[1] == 0))
        return UTF16_LITTLE;
    if (size >= 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0)
        return UTF8;
    for (decoder in = {bytes, bytes + size, UTF8}; in.at < in.end;) {
        if (next_utf8(&in) == 0)
            return LATIN1;
    }
    return UTF8;
}

static void append_utf8(kb_text *text, uint32_t code)
{
    static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
    const size_t more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    unsigned char bytes[4];
    for (size_t i = more; i > 0; i--, code >>= 6)
        bytes[i] = (unsigned char)(0x80 | (code & 0x3f));
    bytes[0] = (unsigned char)(leads[more] | code);
    kb_text_append(text, bytes, more + 1);
}

kb_status kb_decode_text(const char *path, const void *bytes, size_t size, kb_text *text,
                         kb_error *error)
{
    const uint32_t byte_order_mark = 0xfeff;
    decoder in = {bytes, (const unsigned char *)bytes + size, encoding_of(bytes, size)};
    size_t line = 1;
    for (uint32_t code, last = 0; in.at < in.end; last = code) {
        code = next_character(&in);
        if (code == 0)
            return kb_fail(error, KB_BAD_INPUT, "%s:%zu: this is not text in UTF-8 or UTF-16", path,
                           line);
        if (code == byte_order_mark || (code == '\n' && last == '\r'))
            continue;
        line += code == '\n' || code == '\r';
        append_utf8(text, code == '\r' ? '\n' : code);
    }
    kb_text_append(text, "", 0);
    return text->failed ? kb_fail_memory(error) : KB_OK;
}
