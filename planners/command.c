/* The name and parameters of a planner that is another program, which solve/programs/ drives. */
#include "planners/planners.h"
#include "planners/search.h"

static const kb_parameter parameters[] = {
    {KB_PARAMETER(kb_search_settings, batch), KB_INTEGER, 0, 1, KB_MAX_BATCH,
     .derive = kb_default_batch, .help = "edges that the program is told to ask for at a time"},
    {0},
};

const kb_algorithm kb_command_planner = {
    .name = "command",
    .summary = "a program in any language, which reads and writes lines of JSON",
    .parameters = parameters,
    .unrepeatable = true,
    .external = true,
};
