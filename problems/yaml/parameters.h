/* Reads and writes the parameters of any robot or planner, from their declarations. */
#ifndef KB_PROBLEMS_YAML_PARAMETERS_H
#define KB_PROBLEMS_YAML_PARAMETERS_H

#include "core/base/parameters.h"
#include "problems/yaml/values.h"

/* The names of a list of declarations, for kb_parse_name. */
const char *kb_parameter_name_at(const void *declared, size_t index);

/* Checks the type and the range. Leaves `*number` alone if `value` is NULL. */
kb_status kb_read_parameter(const kb_yaml *value, const kb_parameter *declared, double *number,
                            kb_error *error);

/* Sets the values that `map`, which may be NULL, gives. `owner` is the robot's or planner's name.
 */
kb_status kb_read_parameters(const kb_yaml *map, const char *owner, const kb_parameter *declared,
                             double *values, kb_error *error);

/* For a map that has other keys too. Sets every value: the map's, or else the default. */
kb_status kb_read_parameter_members(const kb_yaml *map, const kb_parameter *declared,
                                    double *values, kb_error *error);

/* A value as it is written in a file; `digits` is room for a number. */
const char *kb_parameter_text(const kb_parameter *declared, double value, kb_digits *digits);

/* The values that it takes, such as "0 to 1" or "box or disc". */
void kb_parameter_range(const kb_parameter *declared, kb_text *text);

/* One member of a JSON object. */
void kb_write_parameter(kb_text *json, const kb_parameter *declared, double value);

/* All but the idle ones, so that the text is fit to be hashed: as members, or as a whole object. */
void kb_write_parameter_members(kb_text *json, const kb_parameter *declared, const double *values);
void kb_write_parameters(kb_text *json, const char *key, const kb_parameter *declared,
                         const double *values);

#endif
