/* An option of a command. Those of a figure are keys of a suite too. */
#ifndef KB_PROBLEMS_YAML_OPTION_H
#define KB_PROBLEMS_YAML_OPTION_H

#include <stdbool.h>

// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): in the order that tables give them
typedef struct kb_option {
    const char *name;  /* without its dashes */
    char letter;       /* or 0 */
    const char *value; /* in capitals: "FILE"; NULL if the option takes none */
    const char *help;
    bool required;
    bool repeats; /* every value counts; of any other option given twice, the last one does */
} kb_option;

#endif
