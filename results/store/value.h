/* A value of one of SQLite's types: a statement's parameter, or a table's cell. */
#ifndef KB_RESULTS_STORE_VALUE_H
#define KB_RESULTS_STORE_VALUE_H

#include <math.h>
#include <stdint.h>
#include <string.h>

typedef enum kb_value_type {
    KB_VALUE_NULL,
    KB_VALUE_INTEGER,
    KB_VALUE_REAL,
    KB_VALUE_TEXT,
    KB_VALUE_BLOB,
} kb_value_type;

typedef struct kb_value {
    kb_value_type type;
    union {
        int64_t integer;
        double real;
        const char *bytes; /* of text or a blob; borrowed */
    };
    size_t size; /* of `bytes` */
} kb_value;

static inline kb_value kb_value_null(void)
{
    return (kb_value){.type = KB_VALUE_NULL};
}

static inline kb_value kb_value_integer(int64_t integer)
{
    return (kb_value){.type = KB_VALUE_INTEGER, .integer = integer};
}

#define KB_UNKNOWN_COUNT UINT64_MAX

/* Null for KB_UNKNOWN_COUNT. */
static inline kb_value kb_value_count(uint64_t count)
{
    return count == KB_UNKNOWN_COUNT ? kb_value_null() : kb_value_integer((int64_t)count);
}

/* Null for NaN; an infinity is kept. */
static inline kb_value kb_value_number(double real)
{
    return isnan(real) ? kb_value_null() : (kb_value){.type = KB_VALUE_REAL, .real = real};
}

/* Null unless it is finite. */
static inline kb_value kb_value_real(double real)
{
    return isfinite(real) ? kb_value_number(real) : kb_value_null();
}

/* Null for NULL. */
static inline kb_value kb_value_text(const char *text)
{
    return text ? (kb_value){.type = KB_VALUE_TEXT, .bytes = text, .size = strlen(text)}
                : kb_value_null();
}

static inline kb_value kb_value_blob(const void *bytes, size_t size)
{
    return (kb_value){.type = KB_VALUE_BLOB, .bytes = size > 0 ? bytes : "", .size = size};
}

/* A list of values as two arguments: the array and its length. */
#define KB_VALUES(...)                                                                             \
    (const kb_value[]){__VA_ARGS__}, sizeof((const kb_value[]){__VA_ARGS__}) / sizeof(kb_value)

#endif
