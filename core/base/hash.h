/* Hashes that name things in databases and derive seeds. Their values never change. */
#ifndef KB_CORE_BASE_HASH_H
#define KB_CORE_BASE_HASH_H

#include "core/base/text.h"

#include <stddef.h>
#include <stdint.h>

/* Folds `bytes` into `hash`; start from 0. Not for adversarial input. */
uint64_t kb_hash_bytes(uint64_t hash, const void *bytes, size_t size);

/* Folds a number into `hash`. */
uint64_t kb_hash_number(uint64_t hash, uint64_t number);

/* Folds a string into `hash`, with its end. NULL is unlike any string. */
uint64_t kb_hash_text(uint64_t hash, const char *text);

/* As databases and files' names spell it: 16 hexadecimal digits. */
kb_digits kb_hash_digits(uint64_t hash);

#endif
