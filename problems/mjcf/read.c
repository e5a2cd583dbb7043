#include "problems/mjcf/read.h"

#include "core/base/hash.h"
#include "core/system/isolate.h"
#include "physics/mujoco/mujoco.h"
#include "problems/urdf/xml.h"
#include "problems/yaml/document.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_PARTS = 1000, MAX_OPENINGS = 100, MAX_COPIES = 6000 };

typedef struct reader {
    const kb_mujoco_module *module;
    kb_files *files;
    const char *path;
    const kb_mjcf_parts *moved;
    uint64_t key;

    kb_document memory;
    kb_mjcf_part *parts;
    size_t xml_openings;
    size_t part_count;
    uint64_t hash;
    kb_status unread;  /* of the first file since the last that could be read, */
    kb_error why;      /* and the reason */
    kb_error last_why; /* of the last that could not be, */
    char last[256];    /* and its base name */
    kb_loaded_mjcf *loaded;
} reader;

static const char *path_of(reader *in, const char *name)
{
    for (size_t i = 0; in->moved && i < in->moved->count; i++) {
        if (strcmp(in->moved->list[i].name, name) == 0)
            return in->moved->list[i].path;
    }
    const int folder = name[0] == '/' ? 0 : (int)(kb_base_name(in->path) - in->path);
    return kb_document_printf(&in->memory, "%.*s%s", folder, in->path, name);
}

static kb_status read_part(reader *in, const char *name, const kb_file **file, kb_error *error)
{
    if (strcmp(name, kb_base_name(in->path)) == 0)
        return kb_files_read(in->files, in->path, file, error);
    for (size_t i = 0; i < in->part_count; i++) {
        if (strcmp(in->parts[i].name, name) == 0)
            return kb_files_read(in->files, in->parts[i].path, file, error);
    }
    const kb_mjcf_part part = {kb_document_printf(&in->memory, "%s", name), path_of(in, name)};
    if (!part.name || !part.path)
        return kb_fail_memory(error);
    if (in->part_count == MAX_PARTS)
        return kb_fail(error, KB_BAD_INPUT, "it names more than the limit of %d files", MAX_PARTS);
    if (!in->files->sealed && !kb_files_find(in->files, part.path) &&
        !kb_is_regular_file(part.path))
        return kb_fail(error, KB_BAD_INPUT, "there is no file %s", part.path);
    KB_TRY(kb_files_read(in->files, part.path, file, error));
    in->parts[in->part_count++] = part;
    in->hash = kb_hash_bytes(in->hash, kb_text_string(&(*file)->bytes), (*file)->bytes.size);
    return KB_OK;
}

/* How many elements MuJoCo makes of one. Its copies are replicas, and the points of grids. */
static double count_elements(const kb_xml *element, bool with_copies)
{
    double inside = 1, copies = 1;
    for (const kb_xml *child = element->first; child; child = child->next)
        inside += count_elements(child, with_copies);
    const char *counts = with_copies ? kb_xml_attribute(element, "count") : NULL;
    for (char *end = NULL; counts; counts = end > counts ? end : NULL)
        copies *= fmax((double)strtol(counts, &end, 10), 1);
    return copies * inside;
}

/* MuJoCo would take hours over a model that is far too large, and recurse without end into one that
 * has itself as an asset. What is no XML is left to it. */
static kb_status check_growth(reader *in, const kb_file *file, kb_error *error)
{
    const char *text = kb_text_string(&file->bytes);
    if (!strstr(text, "<mujoco"))
        return KB_OK;
    if (++in->xml_openings > MAX_OPENINGS + in->part_count)
        return kb_fail(error, KB_BAD_INPUT, "%s has itself among its assets", file->path);
    kb_xml *root = NULL;
    const bool parsed = kb_xml_parse(file->path, text, file->bytes.size, &root, error) == KB_OK;
    const double count = parsed ? count_elements(root, true) - count_elements(root, false) : 0;
    kb_xml_free(root);
    if (count > MAX_COPIES)
        return kb_fail(error, KB_BAD_INPUT, "its counts add %.6g elements, past the limit of %d",
                       count, MAX_COPIES);
    return KB_OK;
}

static const kb_text *read_for_mujoco(void *context, const char *name)
{
    reader *in = context;
    const kb_file *file = NULL;
    kb_error error;
    kb_status status = read_part(in, name, &file, &error);
    if (status == KB_OK)
        status = check_growth(in, file, &error);
    if (status != KB_OK && in->unread == KB_OK)
        in->why = error;
    if (status != KB_OK && strcmp(in->last, kb_base_name(name)) != 0) {
        in->last_why = error;
        snprintf(in->last, sizeof in->last, "%s", kb_base_name(name));
    }
    if (status == KB_OK || in->unread == KB_OK)
        in->unread = status;
    return status == KB_OK ? &file->bytes : NULL;
}

/* MuJoCo also tries files that it can do without, such as textures. */
static void blame_unread(const reader *in, kb_error *error)
{
    if (in->unread != KB_OK)
        *error = strstr(error->message, in->last) ? in->last_why : in->why;
}

static void excuse(void *context, kb_error *why)
{
    reader *in = context;
    blame_unread(in, why);
    in->unread = KB_OK;
    in->xml_openings = 0;
}

static const char *moved_name(void *context, size_t index)
{
    const reader *in = context;
    return in->moved && index < in->moved->count ? in->moved->list[index].name : NULL;
}

static const char *keep_text(char **room, const char *text)
{
    const char *kept = *room;
    *room = stpcpy(*room, text) + 1;
    return kept;
}

/* The shared block has our header, the parts and their texts, and then what MuJoCo asks for. */
static void *reserve(void *context, size_t size)
{
    reader *in = context;
    size_t own = sizeof *in->loaded + in->part_count * sizeof *in->parts;
    for (size_t i = 0; i < in->part_count; i++)
        own += strlen(in->parts[i].name) + strlen(in->parts[i].path) + 2;
    own += sizeof(max_align_t) - own % sizeof(max_align_t);
    in->loaded = kb_files_share(in->files, in->key, own + size);
    if (!in->loaded)
        return NULL;
    kb_mjcf_part *parts = (kb_mjcf_part *)(in->loaded + 1);
    char *room = (char *)(parts + in->part_count);
    for (size_t i = 0; i < in->part_count; i++) {
        parts[i].name = keep_text(&room, in->parts[i].name);
        parts[i].path = keep_text(&room, in->parts[i].path);
    }
    *in->loaded = (kb_loaded_mjcf){.parts = {parts, in->part_count}, .hash = in->hash};
    return (char *)in->loaded + own;
}

static kb_status compile(reader *in, kb_error *error)
{
    const kb_mjcf_host host = {read_for_mujoco, reserve, moved_name, excuse, in};
    const kb_mjcf *mjcf = NULL;
    const kb_status status = in->module->compile(&host, kb_base_name(in->path), &mjcf, error);
    if (status == KB_OK)
        in->loaded->mjcf = mjcf;
    if (status != KB_BAD_INPUT)
        return status;
    blame_unread(in, error);
    kb_error_prefix(error, "%s: ", in->path);
    return in->unread != KB_OK ? in->unread : status;
}

static kb_status compile_apart(const void *context, size_t index, void *results, kb_error *error)
{
    (void)index, (void)results;
    reader copy = *(const reader *)context;
    return compile(&copy, error);
}

/* A suite compiles a model only once a process of its own has survived that. */
static kb_status load(reader *in, const kb_file *file, kb_error *error)
{
    in->hash = kb_hash_bytes(0, kb_text_string(&file->bytes), file->bytes.size);
    in->parts = kb_document_allocate(&in->memory, MAX_PARTS, sizeof *in->parts);
    if (!in->parts)
        return kb_fail_memory(error);
    if (in->files->engines_apart) {
        const kb_status status = kb_isolate(&(kb_isolated){.call = compile_apart, .context = in},
                                            &(size_t){0}, 1, error);
        in->files->engine_failed = status == KB_FAILED;
        KB_TRY(status);
    }
    return compile(in, error);
}

kb_status kb_mjcf_read(kb_files *files, const char *path, const kb_mjcf_parts *moved,
                       kb_loaded_mjcf **loaded, kb_error *error)
{
    reader in = {.files = files, .path = path, .moved = moved};
    in.key = kb_hash_text(kb_hash_text(0, "mjcf"), path);
    for (size_t i = 0; moved && i < moved->count; i++)
        in.key = kb_hash_text(kb_hash_text(in.key, moved->list[i].name), moved->list[i].path);
    *loaded = kb_files_find_shared(files, in.key);
    if (*loaded && (*loaded)->mjcf)
        return KB_OK;
    kb_release_shared(*loaded);
    *loaded = NULL;

    const kb_file *file = NULL;
    KB_TRY(kb_files_read(files, path, &file, error));
    KB_TRY(kb_find_mujoco(&in.module, error));
    const kb_status status = load(&in, file, error);
    kb_document_free(&in.memory);
    if (status == KB_OK)
        *loaded = in.loaded;
    else
        kb_release_shared(in.loaded);
    return status;
}
