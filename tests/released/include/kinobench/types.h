/* What the library, plugins and kinobench's own source have in common. An enumeration here only
 * ever gains values at its end. */
#ifndef KINOBENCH_TYPES_H
#define KINOBENCH_TYPES_H

typedef enum kb_status {
    KB_OK = 0,
    KB_BAD_INPUT, /* the user can mend it: a file, a flag, a value */
    KB_NO_MEMORY,
    KB_FAILED, /* the machine failed: a disk, a missing engine or program */
} kb_status;

/* A function that gives a status other than KB_OK has filled one of these. */
typedef struct kb_error {
    char message[1024]; /* for a person, with no last full stop or newline */
} kb_error;

/* Returns from the caller if the call fails. For functions that have nothing to clean up. */
#define KB_TRY(call)                                                                               \
    do {                                                                                           \
        const kb_status kb_tried = (call);                                                         \
        if (kb_tried != KB_OK)                                                                     \
            return kb_tried;                                                                       \
    } while (0)

typedef enum kb_coordinate_kind {
    KB_LINEAR,
    KB_ANGLE,    /* wraps at ±π */
    KB_ATTITUDE, /* one of four in a row: a unit quaternion w, x, y, z. At most one a space */
} kb_coordinate_kind;

typedef enum kb_parameter_type {
    KB_REAL,     /* in [min, max] */
    KB_POSITIVE, /* in (0, max] */
    KB_INTEGER,  /* in [min, max] */
    KB_SWITCH,   /* 0 or 1; written false or true */
    KB_CHOICE,   /* an index into `choices` */
} kb_parameter_type;

#endif
