/* The readers and writers of a problem's keys, which the table in keys.c puts in order. */
#ifndef KB_PROBLEMS_KEYS_KEYS_H
#define KB_PROBLEMS_KEYS_KEYS_H

#include "problems/keys/resolved.h"

typedef struct kb_problem_reader {
    kb_resolved_problem *resolved; /* filled in as far as the keys before this one */
    const kb_yaml *map;            /* the whole problem */
    kb_files *files;
} kb_problem_reader;

/* `value` is NULL if the key was left out. What is kept goes into the problem's `memory`. */
typedef kb_status kb_key_reader(const kb_problem_reader *in, const kb_yaml *value, kb_error *error);

/* Adds the key to a JSON object, in a form that the reader takes without changing a bit. */
typedef void kb_key_writer(const kb_resolved_problem *resolved, kb_text *json);

/* Adds to the problem's warnings, unless they are full. It fails only for lack of memory. */
kb_status kb_problem_warn(kb_resolved_problem *resolved, kb_error *error, const char *format, ...)
    KB_PRINTF(3, 4);

/* Lists a file that was read among those that the database keeps with the problem, once. */
kb_status kb_problem_keep_file(kb_resolved_problem *resolved, const char *path, kb_error *error);

enum { KB_MAX_OBSTACLES = 100000, KB_MAX_GOALS = 10000 };

/* Reads every key of a map that has no `use` left to follow and no instance to draw. */
kb_status kb_problem_read(const kb_yaml *map, kb_files *files, kb_resolved_problem **resolved,
                          kb_error *error);

/* Only the robot, the name, the engine, the time step and the world, with nothing checked. */
kb_status kb_problem_read_stage(const kb_yaml *map, kb_files *files, kb_resolved_problem **resolved,
                                kb_error *error);

/* states.c */
/* via.c. The regions alone: kb_add_via comes once all keys are read. */
kb_key_reader kb_read_via;
kb_key_writer kb_write_via;

/* states.c. A goal or a region, as `what` words it, with the keys `known`; and its key "state". */
kb_status kb_read_ball(const kb_problem *problem, const kb_yaml *map, const char *what,
                       const char *const *known, kb_goal *goal, kb_error *error);
void kb_write_centre(const kb_problem *problem, const kb_goal *goal, kb_text *json);
kb_key_reader kb_read_start, kb_read_goals, kb_read_metric;
kb_key_writer kb_write_start, kb_write_goals, kb_write_metric;

/* The key `goals`, with each radius times `scale`. */
void kb_write_scaled_goals(const kb_problem *problem, double scale, kb_text *json);

/* A metric over the problem's states, as the key `metric` has it. */
kb_status kb_read_metric_into(const kb_problem *problem, const kb_yaml *value, kb_metric *metric,
                              kb_error *error);
void kb_write_metric_as(kb_text *json, const char *key, const kb_metric *metric);

/* rules.c */
kb_key_reader kb_read_rules;
kb_key_writer kb_write_rules;

/* world.c */
kb_key_reader kb_read_clearance, kb_read_world;
kb_key_reader kb_add_world_time; /* after every key, if obstacles move */
kb_key_writer kb_write_clearance, kb_write_world, kb_identify_world;

/* risk.c. Makes the transform that the cost `risk` reads. */
kb_key_reader kb_prepare_risk;

/* maneuvers.c */
kb_key_reader kb_read_maneuvers;
kb_key_writer kb_write_maneuvers;

/* episode.c */
kb_key_reader kb_read_episode;
kb_key_writer kb_write_episode;

/* hints.c */
kb_key_reader kb_read_hints;
kb_key_writer kb_write_hints;

#endif
