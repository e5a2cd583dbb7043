#include "core/system/prefault.h"

#include <link.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* Linux has had these since 5.14. An older one refuses them, and faults as it goes. */
#ifndef MADV_POPULATE_READ
#define MADV_POPULATE_READ 22
#define MADV_POPULATE_WRITE 23
#endif

/* A larger segment would cost more to map than a short run could lose on it. */
enum { MAX_READ_BYTES = 16 << 20, MAX_WRITTEN_BYTES = 256 << 10 };
enum { STACK_BYTES = 64 << 10, LARGEST_BLOCK = 96 << 10, BYTES_A_SIZE = 4 << 10 };

static void populate(uintptr_t address, size_t bytes, int advice)
{
    const uintptr_t first = address - address % (uintptr_t)sysconf(_SC_PAGESIZE);
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers */
    madvise((void *)first, address + bytes - first, advice);
}

void kb_prefault(void *memory, size_t bytes)
{
    populate((uintptr_t)memory, bytes, MADV_POPULATE_WRITE);
}

/* The part of a writable segment that the loader has sealed comes first, and is left out. */
static int map_object(struct dl_phdr_info *object, size_t size, void *context)
{
    (void)size;
    (void)context;
    const ElfW(Phdr) *segments = object->dlpi_phdr, *end = segments + object->dlpi_phnum;
    uintptr_t sealed = 0;
    for (const ElfW(Phdr) *s = segments; s < end; s++)
        sealed = s->p_type == PT_GNU_RELRO ? s->p_vaddr + s->p_memsz : sealed;
    for (const ElfW(Phdr) *s = segments; s < end; s++) {
        const uintptr_t first = sealed > s->p_vaddr ? sealed : s->p_vaddr;
        const uintptr_t last = s->p_vaddr + s->p_memsz;
        if (s->p_type != PT_LOAD)
            continue;
        if (!(s->p_flags & PF_W) && s->p_memsz <= MAX_READ_BYTES)
            populate(object->dlpi_addr + s->p_vaddr, s->p_memsz, MADV_POPULATE_READ);
        if ((s->p_flags & PF_W) && first < last && last - first <= MAX_WRITTEN_BYTES)
            populate(object->dlpi_addr + first, last - first, MADV_POPULATE_WRITE);
    }
    return 0;
}

static void touch(volatile char *memory, size_t bytes)
{
    for (size_t i = 0; i < bytes; i += 2048)
        memory[i] = 0;
    memory[bytes - 1] = 0;
}

static __attribute__((noinline)) void touch_stack(void)
{
    char room[STACK_BYTES];
    touch(room, sizeof room);
}

/* After a fork the heap's free blocks lie on pages that the parent shares. Those that are taken and
 * given back here, of each size, are the ones that the allocator offers next. */
static void touch_heap(void)
{
    void **taken = NULL;
    for (size_t size = 16; size <= LARGEST_BLOCK; size += size < 512 ? 16 : size / 2) {
        for (size_t count = 0; count == 0 || (count < 4 && count * size < BYTES_A_SIZE); count++) {
            void **block = malloc(size);
            if (!block)
                break;
            touch((char *)block, size);
            *block = (void *)taken;
            taken = block;
        }
    }
    while (taken) {
        void **next = (void **)*taken;
        free((void *)taken);
        taken = next;
    }
}

void kb_prefault_process(void)
{
    dl_iterate_phdr(map_object, NULL);
    touch_stack();
    touch_heap();
}
