#include "problems/mesh/read.h"

#include "core/base/array.h"
#include "core/system/isolate.h"
#include "problems/mesh/assimp.h"

#include <ctype.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>

typedef enum format { STL, OBJ, DAE, PLY, GLTF, GLB } format;

static const char *const extensions[] = {".stl", ".obj", ".dae", ".ply", ".gltf", ".glb"};

typedef struct reading {
    format format;
    kb_import *import;
    kb_imported *imported; /* shared with the child */
    long max_seconds, max_mebibytes;
} reading;

static rlim_t mapped_bytes(void)
{
    char text[64] = "";
    const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    const bool known = file >= 0 && read(file, text, sizeof text - 1) > 0;
    close(file);
    return known ? strtoul(text, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE) : RLIM_INFINITY / 2;
}

/* A crash is to be silent and quick, whatever handlers the program has. */
static void confine(const reading *r)
{
    static const int fatal[] = {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL, SIGPROF};
    for (size_t i = 0; i < KB_COUNT(fatal); i++)
        signal(fatal[i], SIG_DFL);
    const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    const rlim_t bytes = mapped_bytes() + ((rlim_t)r->max_mebibytes << 20);
    setrlimit(RLIMIT_AS, &(struct rlimit){bytes, bytes});
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});

    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_sec = r->max_seconds}, NULL);
}

/* A binary STL may begin with "solid" too, and have bytes after its triangles. One in text has no
 * NUL where the other has the top byte of their number, unless it is UTF-16. */
static kb_status measure_stl(kb_import_file *file, bool *is_text, kb_error *error)
{
    enum { HEADER = 84, TRIANGLE = 50 };
    const unsigned char *b = (const unsigned char *)file->bytes;
    *is_text = file->size < HEADER || b[83] != 0;
    if (*is_text)
        return KB_OK;
    const size_t count = b[80] | (size_t)b[81] << 8 | (size_t)b[82] << 16;
    const size_t room = (file->size - HEADER) / TRIANGLE;
    *is_text = count > room && b[0] == 0xff && b[1] == 0xfe;
    if (*is_text)
        return KB_OK;
    if (count > room || count > KB_MESH_MAX_TRIANGLES)
        return kb_fail(error, KB_BAD_INPUT, "its header has %zu triangles, but %s %zu", count,
                       count > room ? "it ends after" : "the limit is",
                       count > room ? room : KB_MESH_MAX_TRIANGLES);
    file->size = HEADER + TRIANGLE * count;
    return KB_OK;
}

static kb_status import_in_child(const void *context, size_t index, void *results, kb_error *error)
{
    (void)index;
    (void)results;
    const reading *r = context;
    confine(r);
    kb_import_file *file = r->import->files;
    bool is_text = r->format == OBJ || r->format == GLTF;
    kb_text text = {0};
    kb_error ignored;
    kb_status status = r->format == STL ? measure_stl(file, &is_text, error) : KB_OK;
    if (is_text && kb_decode_text("", file->bytes, file->size, &text, &ignored) == KB_OK) {
        kb_text_printf(&text, "\n");
        file->bytes = kb_text_string(&text);
        file->size = text.size;
    }
    if (status == KB_OK)
        status = kb_assimp_import(r->import, r->imported, error);
    return status;
}

static kb_status import_once(reading *r, kb_error *error)
{
    size_t bytes = 0, next = 0;
    for (size_t i = 0; i < r->import->file_count; i++)
        bytes += r->import->files[i].size;
    r->max_seconds = 3 + (long)(bytes >> 22);
    r->max_mebibytes = 1024 + 32 * (long)(bytes >> 20);
    kb_imported *imported = r->imported;
    imported->vertex_count = imported->triangle_count = 0;
    *imported->missing = '\0';

    const kb_status status =
        kb_isolate(&(kb_isolated){.call = import_in_child, .context = r}, &next, 1, error);
    imported->missing[KB_MESH_NAME_BYTES - 1] = '\0';
    const bool died = status == KB_FAILED && strncmp(error->message, "its process", 11) == 0;
    if (died && strstr(error->message, strsignal(SIGPROF)))
        return kb_fail(error, KB_BAD_INPUT, "reading it takes more than the limit of %ld s",
                       r->max_seconds);
    if (status != KB_OK && strstr(error->message, "bad_alloc"))
        return kb_fail(error, KB_BAD_INPUT, "reading it takes more than the limit of %ld MiB",
                       r->max_mebibytes);
    if (died) {
        kb_error_prefix(error, "it is broken, or its nodes form a cycle: assimp failed, and ");
        return KB_BAD_INPUT;
    }
    return status;
}

static void remove_percent_escapes(char *name)
{
    for (const char *at = name; (*name = *at) != '\0'; name++, at++) {
        if (*at == '%' && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2])) {
            *name = (char)strtol((char[]){at[1], at[2], '\0'}, NULL, 16);
            at += 2;
        }
    }
}

static kb_status add_buffer(reading *r, const kb_mesh_buffers *buffers, kb_error *error)
{
    char *name = r->imported->missing;
    if (!buffers)
        return kb_fail(error, KB_BAD_INPUT, "it needs the file \"%.200s\"", name);
    if (r->import->file_count == KB_COUNT(r->import->files))
        return kb_fail(error, KB_BAD_INPUT, "it names more than the limit of %d files",
                       KB_MESH_MAX_BUFFERS);
    kb_import_file *added = &r->import->files[r->import->file_count++];
    memcpy(added->name, name, sizeof added->name);
    remove_percent_escapes(name);
    const kb_file *file = NULL;
    KB_TRY(buffers->read(buffers->context, name, &file, error));
    added->bytes = kb_text_string(&file->bytes);
    added->size = file->bytes.size;
    return KB_OK;
}

/* A file may have made assimp write anywhere in the child, so nothing is taken on trust. */
static kb_status copy_out(const kb_imported *imported, kb_mesh *mesh, kb_error *error)
{
    const size_t vertices = imported->vertex_count, triangles = imported->triangle_count;
    bool sound = triangles > 0 && triangles <= KB_MESH_MAX_TRIANGLES && vertices > 0 &&
                 vertices <= 3 * triangles;
    for (size_t i = 0; sound && i < 3 * triangles; i++)
        sound = imported->triangles[i / 3][i % 3] < vertices;
    if (!sound)
        return kb_fail(error, KB_BAD_INPUT, "it is broken");
    *mesh = (kb_mesh){vertices, triangles, malloc(vertices * sizeof *mesh->vertices),
                      malloc(triangles * sizeof *mesh->triangles)};
    if (!mesh->vertices || !mesh->triangles) {
        kb_mesh_free(mesh);
        return kb_fail_memory(error);
    }
    memcpy(mesh->vertices, imported->vertices, vertices * sizeof *mesh->vertices);
    memcpy(mesh->triangles, imported->triangles, triangles * sizeof *mesh->triangles);
    return KB_OK;
}

/* The child cannot keep a file for the database, so it starts again with each that it lacks. */
static kb_status import_with_buffers(reading *r, const kb_mesh_buffers *buffers, kb_mesh *mesh,
                                     kb_error *error)
{
    for (;;) {
        const kb_status status = import_once(r, error);
        if (status == KB_OK)
            return copy_out(r->imported, mesh, error);
        if (!*r->imported->missing)
            return status;
        KB_TRY(add_buffer(r, buffers, error));
    }
}

static bool format_of(const char *path, format *found)
{
    const char *extension = strrchr(kb_base_name(path), '.');
    for (size_t i = 0; extension && i < KB_COUNT(extensions); i++) {
        *found = (format)i;
        if (strcasecmp(extension, extensions[i]) == 0)
            return true;
    }
    return false;
}

bool kb_names_a_mesh(const char *path)
{
    format found;
    return format_of(path, &found);
}

static kb_status find_format(const kb_file *file, format *found, kb_error *error)
{
    static const char pointer[] = "version https://git-lfs";
    if (file->bytes.size == 0)
        return kb_fail(error, KB_BAD_INPUT, "the file is empty");
    if (strncmp(file->bytes.data, pointer, strlen(pointer)) == 0)
        return kb_fail(error, KB_BAD_INPUT, "it only points to a mesh in Git LFS: git lfs pull");
    if (format_of(file->path, found))
        return KB_OK;
    return kb_fail(error, KB_BAD_INPUT,
                   "a mesh's name must end in .stl, .obj, .dae, .ply, .gltf or .glb");
}

static kb_status parse(const kb_file *file, const kb_mesh_buffers *buffers, kb_mesh *mesh,
                       kb_error *error)
{
    kb_import import = {.file_count = 1,
                        .files[0] = {.bytes = file->bytes.data, .size = file->bytes.size}};
    reading r = {.import = &import};
    KB_TRY(find_format(file, &r.format, error));
    KB_TRY(kb_assimp_load(&import.library, error));
    import.is_gltf = r.format == GLTF || r.format == GLB;
    snprintf(import.files[0].name, KB_MESH_NAME_BYTES, "mesh%s", extensions[r.format]);

    r.imported = mmap(NULL, sizeof *r.imported, PROT_READ | PROT_WRITE,
                      MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (r.imported == MAP_FAILED)
        return kb_fail_memory(error);
    const kb_status status = import_with_buffers(&r, buffers, mesh, error);
    munmap(r.imported, sizeof *r.imported);
    return status;
}

kb_status kb_mesh_parse(const kb_file *file, const kb_mesh_buffers *buffers, kb_mesh *mesh,
                        kb_error *error)
{
    const kb_status status = parse(file, buffers, mesh, error);
    if (status != KB_OK)
        kb_error_prefix(error, "%s: ", file->path);
    return status;
}

kb_status kb_read_beside(kb_files *files, const char *from, const char *name, const kb_file **file,
                         kb_error *error)
{
    kb_text path = {0};
    kb_text_printf(&path, "%.*s%s", (int)(kb_base_name(from) - from), from, name);
    const char *text = kb_text_string(&path);
    const kb_status status =
        path.failed ? kb_fail_memory(error)
        : files->sealed || kb_files_find(files, text) || kb_is_regular_file(text)
            ? kb_files_read(files, text, file, error)
            : kb_fail(error, KB_BAD_INPUT, "it needs %s, which is not a file", text);
    kb_text_free(&path);
    return status;
}
