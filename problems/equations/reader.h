/* What the files that read a robot by its equations share. */
#ifndef KB_PROBLEMS_EQUATIONS_READER_H
#define KB_PROBLEMS_EQUATIONS_READER_H

#include "models/equations/equations.h"
#include "problems/equations/expression.h"

typedef struct kb_equations_reader {
    kb_equations *equations;
    kb_scope scope;
    const kb_yaml *map; /* the robot */
    kb_document *memory;
    kb_error *error;
} kb_equations_reader;

/* Each ends with NULL. */
extern const char *const kb_coordinate_keys[], *const kb_part_keys[];

/* spaces.c. The first names the states and the controls in the scope. The second gives them their
 * bounds, once that is sealed. */
kb_status kb_declare_coordinates(kb_equations_reader *in);
kb_status kb_bound_coordinates(kb_equations_reader *in);

/* shape.c */
kb_status kb_read_shape(kb_equations_reader *in);

/* write.c. Sets the `json`, once all has been read. */
kb_status kb_write_equations(kb_equations_reader *in);

#endif
