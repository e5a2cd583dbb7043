/* Fails one call of a kind. KINOBENCH_FAULT is "KIND NUMBER", counted from 1 over the program and
 * the processes that it forks:
 *
 *     allocation  one of ours, or of Jansson's
 *     sqlite      one of SQLite's allocations
 *     write       a write to a file, a sync or a rename, ours or SQLite's, and all that follow it
 *
 * The program ends by writing how many such calls there were to the file "calls". */
#include <errno.h>
#include <jansson.h>
#include <sqlite3.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

typedef enum kind { NOTHING, ALLOCATION, SQLITE, WRITE } kind;

static kind chosen;
static long number;
static atomic_long *calls;
static sqlite3_mem_methods sqlite_memory;

static bool fails(kind call)
{
    if (call != chosen)
        return false;
    const long now = ++*calls;
    if (now != number && (call != WRITE || now < number))
        return false;
    errno = call == WRITE ? ENOSPC : ENOMEM;
    return true;
}

/* Only a file with a name can fill its disk. */
static bool write_fails(int descriptor)
{
    struct stat file;
    return fstat(descriptor, &file) == 0 && S_ISREG(file.st_mode) && file.st_nlink > 0 &&
           fails(WRITE);
}

// NOLINTBEGIN(bugprone-reserved-identifier,bugprone-macro-parentheses): the linker's names
#define WRAP(type, name, parameters, arguments, condition, failure)                                \
    type __real_##name parameters;                                                                 \
    type __wrap_##name parameters                                                                  \
    {                                                                                              \
        return condition ? failure : __real_##name arguments;                                      \
    }
WRAP(void *, malloc, (size_t size), (size), fails(ALLOCATION), NULL)
WRAP(void *, calloc, (size_t n, size_t size), (n, size), fails(ALLOCATION), NULL)
WRAP(void *, realloc, (void *old, size_t size), (old, size), fails(ALLOCATION), NULL)
WRAP(void *, reallocarray, (void *old, size_t n, size_t size), (old, n, size), fails(ALLOCATION),
     NULL)
WRAP(void *, aligned_alloc, (size_t unit, size_t size), (unit, size), fails(ALLOCATION), NULL)
WRAP(char *, strdup, (const char *text), (text), fails(ALLOCATION), NULL)
WRAP(void *, mmap, (void *at, size_t size, int rights, int flags, int file, off_t offset),
     (at, size, rights, flags, file, offset), fails(ALLOCATION), MAP_FAILED)
WRAP(ssize_t, write, (int file, const void *bytes, size_t size), (file, bytes, size),
     write_fails(file), -1)
WRAP(ssize_t, pwrite, (int file, const void *bytes, size_t size, off_t at), (file, bytes, size, at),
     write_fails(file), -1)
WRAP(int, fsync, (int file), (file), write_fails(file), -1)
WRAP(int, fdatasync, (int file), (file), write_fails(file), -1)
WRAP(int, rename, (const char *from, const char *to), (from, to), fails(WRITE), -1)
// NOLINTEND(bugprone-reserved-identifier,bugprone-macro-parentheses)

static void *allocate_for_sqlite(int size)
{
    return fails(SQLITE) ? NULL : sqlite_memory.xMalloc(size);
}

static void *reallocate_for_sqlite(void *old, int size)
{
    return fails(SQLITE) ? NULL : sqlite_memory.xRealloc(old, size);
}

static void hook_libraries(void)
{
    json_set_alloc_funcs(__wrap_malloc, free);
    sqlite3_config(SQLITE_CONFIG_GETMALLOC, &sqlite_memory);
    sqlite3_mem_methods faulty = sqlite_memory;
    faulty.xMalloc = allocate_for_sqlite;
    faulty.xRealloc = reallocate_for_sqlite;
    sqlite3_config(SQLITE_CONFIG_MALLOC, &faulty);

    sqlite3_vfs *files = sqlite3_vfs_find(NULL);
    files->xSetSystemCall(files, "write", (sqlite3_syscall_ptr)__wrap_write);
    files->xSetSystemCall(files, "pwrite", (sqlite3_syscall_ptr)__wrap_pwrite);
    files->xSetSystemCall(files, "pwrite64", (sqlite3_syscall_ptr)__wrap_pwrite);
}

__attribute__((constructor)) static void begin(void)
{
    const char *fault = getenv("KINOBENCH_FAULT");
    if (!fault)
        return;
    calls = mmap(NULL, sizeof *calls, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    hook_libraries();
    number = strtol(fault + strcspn(fault, " "), NULL, 10);
    chosen = *fault == 'a' ? ALLOCATION : *fault == 's' ? SQLITE : WRITE;
}

__attribute__((destructor)) static void end(void)
{
    FILE *file = calls ? fopen("calls", "w") : NULL;
    if (file) {
        fprintf(file, "%ld\n", (long)*calls);
        fclose(file);
    }
}
