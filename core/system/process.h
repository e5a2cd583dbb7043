/* Running another program to its end. No shell sees the arguments. */
#ifndef KB_CORE_SYSTEM_PROCESS_H
#define KB_CORE_SYSTEM_PROCESS_H

#include "core/base/text.h"

/* Start from {0}, and free both texts. */
typedef struct kb_process {
    int ending; /* as waitpid gives it: 0 for success */
    kb_text output, messages;
} kb_process;

/* `arguments` end with NULL, and the first is looked up on the PATH. `input` may be NULL. Appends
 * what the program wrote. Gives 0, or an errno if it could not be run. */
int kb_process_run(const char *const *arguments, const kb_text *input, kb_process *process);

/* Whether a program of that name is on the PATH. */
bool kb_process_exists(const char *name);

#endif
