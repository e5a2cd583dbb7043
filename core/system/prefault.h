/* Takes a fresh process's page faults ahead of time, so that they are not charged to its work. */
#ifndef KB_CORE_SYSTEM_PREFAULT_H
#define KB_CORE_SYSTEM_PREFAULT_H

#include <stddef.h>

/* Maps the code and data of the program and of each library that it has loaded, and about 60 kB of
 * stack and 400 kB of heap. It calls none of that code, and changes no data. */
void kb_prefault_process(void);

/* Memory that will be written. */
void kb_prefault(void *memory, size_t bytes);

#endif
