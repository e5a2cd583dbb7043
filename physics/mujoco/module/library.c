/* MuJoCo is loaded into a namespace of its own. It may need a newer libstdc++ than the one that
 * ODE, or a program that uses our library, has loaded already; and such a program may have a MuJoCo
 * too, whose handler of errors must stay its own. */
#include "physics/mujoco/module/library.h"

#include <dlfcn.h>
#include <locale.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

kb_mujoco_functions mujoco;

static pthread_once_t once = PTHREAD_ONCE_INIT;
static kb_error load_failure;
static locale_t (*use_locale)(locale_t);

typedef struct attempt {
    jmp_buf *escape; /* NULL outside kb_mujoco_try */
    bool complained;
    char text[256];
} attempt;

static _Thread_local attempt current;

/* In place of MuJoCo's own, which prints, writes MUJOCO_LOG.TXT and exits. */
static void note_message(const mjLogMessage *message)
{
    const bool fatal = message->level == mjLOG_ERROR;
    if (fatal || (message->level == mjLOG_WARNING && !current.complained)) {
        snprintf(current.text, sizeof current.text, "%.255s", message->subject);
        current.complained = true;
    }
    if (fatal && current.escape)
        longjmp(*current.escape, 1);
}

const char *kb_mujoco_try(void (*call)(void *context), void *context)
{
    attempt *const own = &current;
    jmp_buf escape;
    own->escape = &escape;
    own->complained = false;
    if (setjmp(escape) == 0)
        call(context);
    own->escape = NULL;
    return own->complained ? own->text : NULL;
}

/* MuJoCo's compiler has globals, and specs come from an allocator that no sanitizer sees. */
const char *kb_mujoco_try_alone(void (*call)(void *context), void *context)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    const char *complaint = kb_mujoco_try(call, context);
    pthread_mutex_unlock(&lock);
    return complaint;
}

/* Models and data come from the process's own heap, aligned as MuJoCo's are. */
static void *allocate(size_t size)
{
    void *block = NULL;
    return posix_memalign(&block, 64, size) == 0 ? block : NULL;
}

typedef struct library_path {
    char text[4096];
} library_path;

/* In the folder beside the module, once that is installed; or else where the build found it. */
static library_path locate(void)
{
    library_path path;
    Dl_info module;
    const char *slash = dladdr(&mujoco, &module) ? strrchr(module.dli_fname, '/') : NULL;
    if (slash)
        snprintf(path.text, sizeof path.text, "%.*s/mujoco%s", (int)(slash - module.dli_fname),
                 module.dli_fname, strrchr(KB_MUJOCO_LIBRARY, '/'));
    if (!slash || access(path.text, F_OK) != 0)
        snprintf(path.text, sizeof path.text, "%s", KB_MUJOCO_LIBRARY);
    return path;
}

static const char *const remedy = "set KINOBENCH_MUJOCO_ROOT, or run scripts/quickstart with "
                                  "micromamba, mamba or conda on the PATH";

kb_status kb_mujoco_find_library(kb_error *error)
{
    const library_path path = locate();
    if (access(path.text, F_OK) == 0)
        return KB_OK;
    return kb_fail(error, KB_FAILED, "cannot load MuJoCo (%.512s is gone); %s", path.text, remedy);
}

/* POSIX lets what dlsym gives be a function's address. */
static bool bind_function(void *library, const char *name, void *pointer)
{
    void *address = dlsym(library, name);
    memcpy(pointer, &address, sizeof address);
    return address != NULL;
}

static void load(void)
{
    void *library = dlmopen(LM_ID_NEWLM, locate().text, RTLD_NOW | RTLD_LOCAL);
    void *(**allocator)(size_t) = NULL;
    void (**releaser)(void *) = NULL;
    bool bound = library && bind_function(library, "uselocale", (void *)&use_locale) &&
                 bind_function(library, "mju_user_malloc", (void *)&allocator) &&
                 bind_function(library, "mju_user_free", (void *)&releaser);
#define BIND(name) bound = bound && bind_function(library, #name, (void *)&mujoco.name);
    KB_EACH_MUJOCO_FUNCTION(BIND)
    if (!bound) {
        kb_error_set(&load_failure, "cannot load MuJoCo (%.512s); %s", dlerror(), remedy);
    } else if (mujoco.mj_version() != mjVERSION_HEADER) {
        kb_error_set(&load_failure, "MuJoCo's library is not the %s of its headers; %s",
                     KB_MUJOCO_VERSION, remedy);
    } else {
        *allocator = allocate;
        *releaser = free;
        mujoco.mju_setLogHandler(note_message);
        /* The cache goes by names, and one name may stand for several stored files. */
        mujoco.mj_setCacheCapacity(mujoco.mj_getCache(), 0);
    }
}

kb_status kb_mujoco_load(kb_error *error)
{
    pthread_once(&once, load);
    if (load_failure.message[0])
        return kb_fail(error, KB_FAILED, "%s", load_failure.message);
    /* The namespace's C library has no tables of characters in a thread that it did not start. */
    use_locale(LC_GLOBAL_LOCALE);
    return KB_OK;
}
