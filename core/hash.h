/* Hashes that name things in databases and derive seeds. Their values never change. */
#ifndef KB_CORE_HASH_H
#define KB_CORE_HASH_H

#include <stddef.h>
#include <stdint.h>

/* Folds `bytes` into `hash`; start from 0. Not for adversarial input. */
uint64_t kb_hash_bytes(uint64_t hash, const void *bytes, size_t size);

/* Folds a number into `hash`. */
uint64_t kb_hash_number(uint64_t hash, uint64_t number);

#endif
