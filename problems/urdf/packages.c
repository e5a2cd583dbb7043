#include "problems/urdf/packages.h"

#include "core/base/array.h"
#include "problems/urdf/xml.h"

#include <dirent.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MAX_FOLDERS = 20000, /* that one search opens */
    PATH_DEPTH = 16,     /* below an entry of ROS_PACKAGE_PATH */
    WORKSPACE_DEPTH = 3, /* below a folder that holds the file's own package */
    WORKSPACE_HEIGHT = 3,
};

typedef struct search {
    char package[NAME_MAX + 1]; /* "" for a plain path */
    const char *rest;
    size_t folder_count;
    char found[PATH_MAX];
} search;

static bool exists(char path[PATH_MAX], const char *format, ...) KB_PRINTF(2, 3);
static bool exists(char path[PATH_MAX], const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int size = vsnprintf(path, PATH_MAX, format, arguments);
    va_end(arguments);
    return size < PATH_MAX && access(path, F_OK) == 0;
}

static const char *after(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

static void split(const char *name, search *s)
{
    name += strspn(name, " \t\n");
    s->rest = after(name, "file://") ? after(name, "file://") : name;
    const char *find = after(s->rest, "$(find "), *package = after(s->rest, "package://");
    package = package ? package : after(s->rest, "model://");
    if (!find && !package)
        return;
    package = find ? find + strspn(find, " ") : package + strspn(package, "/");
    const size_t size = strcspn(package, find ? " )" : "/");
    snprintf(s->package, sizeof s->package, "%.*s", (int)size, package);
    s->rest = package + size + strspn(package + size, find ? " )/" : "/");
}

/* A package has the name in its package.xml, whatever its folder is called. */
static bool is_named(const char *manifest, const char *package)
{
    kb_files files = {0};
    const kb_file *file = NULL;
    kb_xml *root = NULL;
    kb_error ignored;
    bool same = false;
    if (kb_is_regular_file(manifest) && kb_files_read(&files, manifest, &file, &ignored) == KB_OK &&
        kb_xml_parse(manifest, file->bytes.data, file->bytes.size, &root, &ignored) == KB_OK) {
        const kb_xml *name = kb_xml_find(root->first, "name");
        const char *text = name ? kb_text_string(&name->text) : "";
        text = after(text + strspn(text, " \t\n"), package);
        same = text && text[strspn(text, " \t\n")] == '\0';
    }
    kb_xml_free(root);
    kb_files_free(&files);
    return same;
}

static bool holds_rest(search *s, const char *folder)
{
    return exists(s->found, "%s%s%s", folder, *s->rest ? "/" : "", s->rest);
}

static int may_be_folder(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && entry->d_type != DT_REG;
}

static int by_name(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

/* As rospack does: a package holds no other, and a marker hides a folder.
 * NOLINTNEXTLINE(misc-no-recursion): at most `depth` deep */
static bool crawl(search *s, const char *folder, int depth)
{
    char path[PATH_MAX];
    if (exists(path, "%s/package.xml", folder))
        return is_named(path, s->package) && holds_rest(s, folder);
    if (depth == 0 || ++s->folder_count > MAX_FOLDERS || exists(path, "%s/CATKIN_IGNORE", folder) ||
        exists(path, "%s/COLCON_IGNORE", folder) || exists(path, "%s/rospack_nosubdirs", folder))
        return false;
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, may_be_folder, by_name);
    bool found = false;
    for (int i = 0; i < count; i++) {
        found = found ||
                (exists(path, "%s/%s", folder, entries[i]->d_name) && crawl(s, path, depth - 1));
        free(entries[i]);
    }
    free((void *)entries);
    return found;
}

static bool search_environment(search *s)
{
    static const struct {
        const char *variable, *below;
        int depth;
    } lists[] = {{"AMENT_PREFIX_PATH", "/share", 0},
                 {"ROS_PACKAGE_PATH", "", PATH_DEPTH},
                 {"GZ_SIM_RESOURCE_PATH", "", 0},
                 {"IGN_GAZEBO_RESOURCE_PATH", "", 0},
                 {"GAZEBO_MODEL_PATH", "", 0}};
    char entry[PATH_MAX], folder[PATH_MAX];
    for (size_t i = 0; i < KB_COUNT(lists); i++) {
        for (const char *at = getenv(lists[i].variable); at && *at; at += strspn(at, ":")) {
            const size_t size = strcspn(at, ":");
            if (size > 0 && exists(entry, "%.*s%s", (int)size, at, lists[i].below) &&
                (crawl(s, entry, lists[i].depth) ||
                 (exists(folder, "%s/%s", entry, s->package) && holds_rest(s, folder))))
                return true;
            at += size;
        }
    }
    return false;
}

/* False at the root, which is "". */
static bool go_up(char *folder)
{
    char *slash = strrchr(folder, '/');
    if (slash)
        *slash = '\0';
    return slash && slash != folder;
}

/* The package is one that holds the file, or lies beside that one in a workspace. */
static bool search_workspace(search *s, const char *file)
{
    char folder[PATH_MAX], path[PATH_MAX];
    snprintf(folder, sizeof folder, "%s", file);
    for (int height = -1; height < WORKSPACE_HEIGHT && go_up(folder);) {
        if (height >= 0 || exists(path, "%s/package.xml", folder))
            height++;
        if (height >= 0 && crawl(s, folder, WORKSPACE_DEPTH))
            return true;
    }
    return false;
}

static bool search_parents(search *s, const char *file, const char *package, const char *rest)
{
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s", file);
    while (go_up(folder)) {
        if (exists(s->found, "%s%s%s%s%s", folder, *package ? "/" : "", package, *rest ? "/" : "",
                   rest))
            return true;
    }
    return false;
}

static bool search_disk(search *s, const char *from)
{
    char file[PATH_MAX];
    if (*s->package && search_environment(s))
        return true;
    if (!realpath(from, file))
        return false;
    if (*s->package)
        return search_workspace(s, file) || search_parents(s, file, s->package, s->rest) ||
               (*s->rest && search_parents(s, file, "", s->rest));
    if (*s->rest != '/')
        return search_parents(s, file, "", s->rest);

    /* A path on its author's machine: its longest end that is here, of a folder at least. */
    for (const char *at = s->rest; at && strchr(at + 1, '/'); at = strchr(at + 1, '/')) {
        if (search_parents(s, file, "", at + 1))
            return true;
    }
    return false;
}

/* How many whole names the two paths end with in common. */
static size_t common_ending(const char *a, const char *b)
{
    size_t count = 0, i = strlen(a), j = strlen(b);
    for (; i > 0 && j > 0 && a[i - 1] == b[j - 1]; i--, j--)
        count += a[i - 1] == '/';
    return count + ((i == 0 || a[i - 1] == '/') && (j == 0 || b[j - 1] == '/'));
}

static bool search_kept(search *s, const kb_files *files)
{
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%s/%s", s->package, s->rest);
    size_t best = 0, ties = 0;
    for (const kb_file *file = files->first; file; file = file->next) {
        const size_t common = common_ending(file->path, name);
        ties += common == best;
        if (common > best) {
            best = common;
            ties = 0;
            snprintf(s->found, sizeof s->found, "%s", file->path);
        }
    }
    return best > 0 && ties == 0;
}

static bool is_as_written(search *s, const kb_files *files, const char *from)
{
    const int size = *s->rest == '/' ? 0 : (int)(kb_base_name(from) - from);
    return !*s->package &&
           snprintf(s->found, sizeof s->found, "%.*s%s", size, from, s->rest) < PATH_MAX &&
           (kb_files_find(files, s->found) || (!files->sealed && access(s->found, F_OK) == 0));
}

kb_status kb_package_resolve(const kb_files *files, const char *from, const char *name,
                             kb_text *path, kb_error *error)
{
    search s = {0};
    split(name, &s);
    if (!*s.package && !*s.rest)
        return kb_fail(error, KB_BAD_INPUT, "the name of a file is empty");
    if (is_as_written(&s, files, from) ||
        (files->sealed ? search_kept(&s, files) : search_disk(&s, from))) {
        kb_text_printf(path, "%s", s.found);
        return path->failed ? kb_fail_memory(error) : KB_OK;
    }
    if (files->sealed)
        return kb_fail(error, KB_BAD_INPUT, "cannot read %.300s: it is not among the stored files",
                       name);
    if (*s.package)
        return kb_fail(error, KB_BAD_INPUT,
                       "cannot find %.300s; add the folder that holds the package %.80s to "
                       "ROS_PACKAGE_PATH",
                       name, s.package);
    return kb_fail(error, KB_BAD_INPUT, "cannot find %.300s, beside %.300s or in a folder above it",
                   name, from);
}

kb_status kb_package_read(kb_files *files, const char *from, const char *name, const kb_file **file,
                          kb_error *error)
{
    kb_text path = {0};
    kb_status status = kb_package_resolve(files, from, name, &path, error);
    if (status == KB_OK && !kb_files_find(files, path.data) && !kb_is_regular_file(path.data))
        status = kb_fail(error, KB_BAD_INPUT, "cannot read %.300s: it is not a file", path.data);
    if (status == KB_OK)
        status = kb_files_read(files, path.data, file, error);
    kb_text_free(&path);
    return status;
}
