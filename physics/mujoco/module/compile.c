/* From an MJCF file and those that it names, which the host reads, to MuJoCo's model. */
#include "physics/mujoco/module/backends.h"

#include "core/base/text.h"
#include "physics/mujoco/module/visuals.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* MuJoCo asks us only for files under a folder that we mount. So the model seems to lie in one,
 * deep enough for any ".." in its names. */
#define LEVEL "/~kinobench"
enum { DEPTH = 16, LEVEL_SIZE = sizeof LEVEL - 1 };

typedef struct file_name {
    char text[4096];
} file_name;

static file_name to_mounted(const char *name)
{
    file_name mounted;
    char *end = mounted.text;
    for (int i = 0; i < DEPTH; i++)
        end = stpcpy(end, LEVEL);
    snprintf(end, sizeof mounted.text - (size_t)(end - mounted.text), "/%s", name);
    return mounted;
}

static file_name from_mounted(const char *name)
{
    file_name own;
    char *end = own.text;
    const bool is_ours = strncmp(name, LEVEL, LEVEL_SIZE) == 0;
    for (int i = 0; is_ours && i < DEPTH; i++) {
        if (strncmp(name, LEVEL, LEVEL_SIZE) == 0)
            name += LEVEL_SIZE;
        else
            end = stpcpy(end, "../");
    }
    snprintf(end, sizeof own.text - (size_t)(end - own.text), "%s", name + is_ours);
    return own;
}

typedef struct compilation {
    const kb_mjcf_host *host;
    const char *name;
    mjVFS files;
    mjSpec *spec;
    mjModel *model;
    char message[sizeof(kb_error)];
    const kb_mjcf **mjcf;
    kb_status status;
    kb_error *error;
} compilation;

static int open_resource(mjResource *resource)
{
    const kb_mjcf_host *host = resource->provider->data;
    resource->data = (void *)host->read(host->context, from_mounted(resource->name).text);
    return resource->data != NULL;
}

static int read_resource(mjResource *resource, const void **bytes)
{
    const kb_text *file = resource->data;
    *bytes = kb_text_string(file);
    return file->size <= INT_MAX ? (int)file->size : -1;
}

static void close_resource(mjResource *resource)
{
    resource->data = NULL; /* or MuJoCo warns that it is still open */
}

static int mount_folder(mjResource *resource)
{
    (void)resource;
    return 1;
}

static void mount_top(mjVFS *files, const char *path, const mjpResourceProvider *provider)
{
    file_name top;
    snprintf(top.text, sizeof top.text, "/%.*s", (int)strcspn(path, "/"), path);
    mujoco.mj_mountVFS(files, top.text, provider);
}

/* An absolute name lies under one of the root's folders. */
static void mount_all(mjVFS *files, const kb_mjcf_host *host, const mjpResourceProvider *provider)
{
    mujoco.mj_mountVFS(files, LEVEL, provider);
    DIR *root = opendir("/");
    for (const struct dirent *entry; root && (entry = readdir(root));)
        mount_top(files, entry->d_name, provider);
    if (root)
        closedir(root);
    const char *name;
    for (size_t i = 0; (name = host->known_name(host->context, i)); i++) {
        if (name[0] == '/')
            mount_top(files, name + 1, provider);
    }
}

/* MuJoCo's messages have several lines, of which the last may say "line 12". */
static void explain(const char *message, kb_error *error)
{
    static const char *const headings[] = {"XML Error: ", "Error: "};
    for (size_t i = 0; i < 2; i++)
        message +=
            strncmp(message, headings[i], strlen(headings[i])) == 0 ? strlen(headings[i]) : 0;
    kb_text text = {0};
    for (const char *line = message; *(line += strspn(line, "\n ")); line += strcspn(line, "\n"))
        kb_text_printf(&text, "%s%.*s", text.size > 0 ? "; " : "", (int)strcspn(line, "\n"), line);
    kb_error_set(error, "%s", kb_text_string(&text));
    kb_text_free(&text);
    for (char *at; (at = strstr(error->message, LEVEL));) {
        const char *rest = at + LEVEL_SIZE;
        rest += *rest == '/' && strncmp(rest, LEVEL, LEVEL_SIZE) != 0;
        memmove(at, rest, strlen(rest) + 1);
    }
}

static bool parse(compilation *c)
{
    mujoco.mj_deleteSpec(c->spec);
    c->spec = NULL; /* in case the next call does not return */
    c->spec =
        mujoco.mj_parseXML(to_mounted(c->name).text, &c->files, c->message, sizeof c->message);
    if (!c->spec)
        return false;
    c->spec->compiler.usethread = false; /* the host is not made for them */
    kb_mujoco_blank_textures(c->spec);
    return true;
}

static bool make_model(compilation *c)
{
    c->model = mujoco.mj_compile(c->spec, &c->files);
    snprintf(c->message, sizeof c->message, "%s", c->model ? "" : mujoco.mjs_getError(c->spec));
    return c->model != NULL;
}

/* A model that fails is tried again, without the meshes that are only seen. */
static void compile(void *object)
{
    compilation *c = object;
    kb_error left_out = {0};
    if (!parse(c))
        return;
    if (!make_model(c)) {
        explain(c->message, &left_out);
        c->host->excuse(c->host->context, &left_out);
        kb_error_prefix(&left_out, "its visual meshes are left out: ");
        if (!parse(c))
            return;
        kb_mujoco_drop_visual_meshes(c->spec);
        if (!make_model(c))
            return;
    }
    /* Nothing reads the first three, and what sleeps is no part of a state. */
    c->model->opt.disableflags |= mjDSBL_SENSOR;
    c->model->opt.enableflags &= ~(mjENBL_ENERGY | mjENBL_FWDINV | mjENBL_SLEEP);
    const char *warning =
        mujoco.mjs_numWarnings(c->spec) > 0 ? mujoco.mjs_getWarning(c->spec, 0) : NULL;
    if (left_out.message[0] && warning)
        kb_error_prefix(&left_out, "%s; ", warning);
    warning = left_out.message[0] ? left_out.message : warning;
    c->status = kb_mujoco_describe(c->model, warning, c->host, c->mjcf, c->error);
}

kb_status kb_mujoco_compile(const kb_mjcf_host *host, const char *name, const kb_mjcf **mjcf,
                            kb_error *error)
{
    KB_TRY(kb_mujoco_load(error));
    compilation c = {host, name, .mjcf = mjcf, .status = KB_BAD_INPUT, .error = error};
    const mjpResourceProvider provider = {.open = open_resource,
                                          .read = read_resource,
                                          .close = close_resource,
                                          .mount = mount_folder,
                                          .unmount = mount_folder,
                                          .data = (void *)host};
    mujoco.mj_defaultVFS(&c.files);
    mount_all(&c.files, host, &provider);
    error->message[0] = '\0';
    const char *complaint = kb_mujoco_try_alone(compile, &c);
    if (c.status != KB_OK && !error->message[0])
        explain(c.message[0] || !complaint ? c.message : complaint, error);
    mujoco.mj_deleteModel(c.model);
    mujoco.mj_deleteSpec(c.spec);
    mujoco.mj_deleteVFS(&c.files);
    return c.status;
}
