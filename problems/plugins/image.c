#include "problems/plugins/image.h"

#include "kinobench/version.h"
#include "problems/files/output_file.h"

#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* The loader maps a file that was cut short without complaint, and dies on reading it. */
static kb_status check_whole(const kb_text *bytes, kb_error *error)
{
    ElfW(Ehdr) header;
    if (bytes->size < sizeof header || memcmp(bytes->data, ELFMAG, SELFMAG) != 0)
        return kb_fail(error, KB_BAD_INPUT,
                       "this is not a shared object; compile a plugin with cc -shared -fPIC");
    memcpy(&header, bytes->data, sizeof header);
    if (header.e_ident[EI_CLASS] == ELFCLASS64 &&
        (header.e_shoff > bytes->size ||
         (size_t)header.e_shnum * header.e_shentsize > bytes->size - header.e_shoff))
        return kb_fail(error, KB_BAD_INPUT, "the file is cut short; is it still being built?");
    return KB_OK;
}

static kb_status load(kb_image *image, const kb_text *bytes, kb_error *error)
{
    if (image->descriptor < 0 || !kb_write_all(image->descriptor, bytes->data, bytes->size))
        return kb_fail(error, KB_FAILED, "cannot copy it into memory: %s", strerror(errno));
    /* A debugger opens this path too, and to it /proc/self is the debugger. */
    snprintf(image->path, sizeof image->path, "/proc/%d/fd/%d", (int)getpid(), image->descriptor);
    if (access(image->path, R_OK) != 0)
        snprintf(image->path, sizeof image->path, "/proc/self/fd/%d", image->descriptor);
    image->handle = dlopen(image->path, RTLD_NOW | RTLD_LOCAL);
    if (image->handle)
        return KB_OK;
    const char *why = dlerror();
    const size_t length = strlen(image->path);
    return kb_fail(error, KB_BAD_INPUT, "cannot load it: %s",
                   strncmp(why, image->path, length) == 0 && why[length] == ':' ? why + length + 2
                                                                                : why);
}

kb_status kb_image_open(kb_image *image, const kb_text *bytes, kb_error *error)
{
    KB_TRY(check_whole(bytes, error));
    image->descriptor = memfd_create("kinobench-plugin", MFD_CLOEXEC);
    const kb_status status = load(image, bytes, error);
    if (status != KB_OK && image->descriptor >= 0)
        close(image->descriptor);
    return status;
}

/* Some objects, as of C++, stay loaded. Such a one keeps its descriptor, or the next plugin would
 * get its path and be taken for it. */
void kb_image_close(kb_image *image)
{
    if (!image->handle)
        return;
    dlclose(image->handle);
    void *remaining = dlopen(image->path, RTLD_NOW | RTLD_NOLOAD);
    if (remaining)
        dlclose(remaining);
    else
        close(image->descriptor);
}

static const kb_plugin_def *find_list(const kb_image *image, const char *symbol)
{
    if (image->handle)
        return dlsym(image->handle, symbol);
    if (strcmp(symbol, "kb_plugin_robots") == 0)
        return image->robots;
    if (strcmp(symbol, "kb_plugin_parts") == 0)
        return image->parts;
    return strcmp(symbol, "kb_plugin_planners") == 0 ? image->planners : NULL;
}

kb_status kb_image_list(const kb_image *image, const char *symbol, const kb_plugin_def **list,
                        kb_error *error)
{
    const kb_plugin_def *found = *list = find_list(image, symbol);
    if (found && (found->version != KB_PLUGIN_VERSION || found->revision > KB_PLUGIN_REVISION))
        return kb_fail(error, KB_BAD_INPUT,
                       "it was built for version %u.%u of the plugin interface, and kinobench %s "
                       "has version %d.%d; build it again with this kinobench's headers",
                       found->version, found->revision, KB_VERSION, KB_PLUGIN_VERSION,
                       KB_PLUGIN_REVISION);
    if (found && (!found->defs || found->def_bytes == 0 || found->parameter_bytes == 0))
        return kb_fail(error, KB_BAD_INPUT, "a list lacks its defs or their sizes");
    return KB_OK;
}
