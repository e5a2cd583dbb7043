#include "problems/files/files.h"

#include <errno.h>
#include <stdatomic.h>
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

kb_status kb_files_check_trust(const kb_files *files, const kb_file *stored, kb_error *error)
{
    if (!files->untrusted)
        return KB_OK;
    const char *trust = getenv("KINOBENCH_TRUST_PLUGINS");
    kb_files disk = {0};
    const kb_file *own = NULL;
    const bool trusted = (trust && strcmp(trust, "1") == 0) ||
                         (kb_is_regular_file(stored->path) &&
                          kb_files_read(&disk, stored->path, &own, error) == KB_OK &&
                          own->bytes.size == stored->bytes.size &&
                          memcmp(own->bytes.data, stored->bytes.data, own->bytes.size) == 0);
    kb_files_free(&disk);
    if (trusted)
        return KB_OK;
    return kb_fail(error, KB_BAD_INPUT,
                   "the file is gone or has changed; if you trust the database, set "
                   "KINOBENCH_TRUST_PLUGINS=1 to run its copy");
}

struct kb_share {
    struct kb_share *next;
    uint64_t key;
    atomic_size_t holders;
    void (*destroy)(void *block); /* or NULL */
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

static struct kb_share *share_of(void *block)
{
    return (void *)((char *)block - offsetof(struct kb_share, block));
}

void *kb_files_own(kb_files *files, size_t size, void (*destroy)(void *block))
{
    void *block = kb_files_share(files, 0, size);
    if (block) {
        share_of(block)->holders = 1;
        share_of(block)->destroy = destroy;
    }
    return block;
}

void *kb_shared_create(size_t size, void (*destroy)(void *block))
{
    return kb_files_own(&(kb_files){0}, size, destroy);
}

void kb_files_adopt(kb_files *files, uint64_t key, void *block)
{
    struct kb_share *share = share_of(kb_hold_shared(block));
    share->key = key;
    share->next = files->shares;
    files->shares = share;
}

void *kb_hold_shared(void *block)
{
    if (block)
        share_of(block)->holders++;
    return block;
}

void kb_release_shared(void *block)
{
    if (!block || --share_of(block)->holders > 0)
        return;
    if (share_of(block)->destroy)
        share_of(block)->destroy(block);
    free(share_of(block));
}

void kb_files_free(kb_files *files)
{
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
