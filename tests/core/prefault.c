#include "core/system/prefault.h"

#include <criterion/criterion.h>
#include <sys/mman.h>
#include <unistd.h>

Test(prefault, maps_memory_and_leaves_what_it_holds)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *memory = mmap(NULL, 4 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    cr_assert_neq(memory, MAP_FAILED);
    if (madvise(memory, page, 23 /* MADV_POPULATE_WRITE */) != 0)
        cr_skip_test("the kernel is older than 5.14");
    memory[page + 1] = 7;
    kb_prefault(memory + page + 1, page);
    kb_prefault_process();
    unsigned char resident[4];
    cr_assert_eq(mincore(memory, 4 * page, resident), 0);
    cr_assert(memory[page + 1] == 7 && resident[2] & 1 && !(resident[3] & 1));
    munmap(memory, 4 * page);
}
