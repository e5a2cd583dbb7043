/* What reading a problem's keys gives. */
#ifndef KB_PROBLEMS_KEYS_RESOLVED_H
#define KB_PROBLEMS_KEYS_RESOLVED_H

#include "physics/engine.h"
#include "problems/yaml/values.h"

/* What a world was made from; NULL where it has no such key. */
typedef struct kb_world_sources {
    const char *map_json, *forest_json;
    size_t tree_count; /* of the forest; they come before a map's boxes among the obstacles */
    struct kb_shared_terrain *terrain; /* held through kb_files_share */
    struct kb_risk *risk;              /* likewise */
} kb_world_sources;

/* A robot's files and meshes, a terrain's file, a map's, and the map's image. */
enum { KB_MAX_PROBLEM_FILES = 1024 };

enum { KB_MAX_PROBLEM_WARNINGS = 8 };

/* A problem with every default filled in, its start checked and its survey taken. It owns all that
 * it points to, and never changes or moves. */
typedef struct kb_resolved_problem {
    kb_problem problem;
    kb_robot robot;
    kb_world world; /* if problem.world points to it */
    kb_world_sources sources;
    struct kb_loaded_urdf *meshes;         /* held: the robot's, or NULL */
    struct kb_loaded_mjcf *mjcf;           /* likewise */
    struct kb_held_meshes *held;           /* likewise, of what an arm holds */
    const struct kb_moveit_origin *moveit; /* NULL unless it was read with that key */
    struct kb_margins *margins;            /* likewise: problems/keys/margins.h */
    const kb_engine *engine;
    size_t threads;             /* that a run propagates in */
    size_t asked_threads;       /* the same, unless the engine has no use for them */
    uint32_t asked_substeps;    /* likewise */
    struct kb_plugins *plugins; /* held: those of the kb_files that it was read through */
    const kb_yaml *hints;       /* a map of planners' parameters, or NULL */

    const kb_capability *capabilities; /* of its simulators, whose lists are static */
    double setup_seconds;              /* of CPU, to create one */

    const char *family; /* NULL unless it was generated */
    uint64_t instance;

    const char *json; /* reads back to the same bits, and is the same for equal problems */
    uint64_t hash;    /* of the JSON without the name and the hints, which act through a planner */

    /* The paths that reading the JSON asks of a kb_files. The hash has what they hold instead. */
    const char *files[KB_MAX_PROBLEM_FILES];
    size_t file_count;

    /* What its files say that is read, but may not be what was meant. */
    const char *warnings[KB_MAX_PROBLEM_WARNINGS];
    size_t warning_count;

    /* Why an engine refuses a database's problem, which can then be drawn but not run; or NULL. */
    const char *refusal;

    kb_document memory;
} kb_resolved_problem;

/* Takes NULL too. */
void kb_problem_free(kb_resolved_problem *resolved);

/* The keys of a problem, for kb_parse_name. It takes no set. */
const char *kb_problem_key_at(const void *unused, size_t index);

#endif
