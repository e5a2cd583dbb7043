/* Cores and control groups, on made-up machines. */
#include "bench/runner/cores.h"
#include "solve/system/cgroup.h"
#include "solve/system/process_stats.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <math.h>

TestSuite(machine, .init = sandbox_enter, .fini = sandbox_leave);

static void put(const char *path, const char *text)
{
    cr_assert_eq(shell("mkdir -p \"$(dirname '%s')\"", path).code, 0);
    write_file(path, text);
}

/* Four cores, of which core N has the threads N and N + 4; bit N of `mask` allows CPU N. */
static void find(kb_cores *cores, unsigned mask)
{
    cpu_set_t allowed;
    CPU_ZERO(&allowed);
    for (size_t cpu = 0; cpu < 8; cpu++) {
        put(formatted("cpu%zu/topology/thread_siblings_list", cpu),
            formatted("%zu,%zu\n", cpu % 4, cpu % 4 + 4));
        if (mask >> cpu & 1)
            CPU_SET(cpu, &allowed);
    }
    kb_cores_find(cores, ".", &allowed);
}

Test(machine, workers_get_separate_physical_cores_within_the_allowed_set)
{
    kb_cores cores;
    find(&cores, 1U << 1 | 1U << 5 | 1U << 6);
    const int first = kb_cores_assign(&cores, 0), second = kb_cores_assign(&cores, 1);
    cr_assert_eq(1 << first | 1 << second, 1 << 1 | 1 << 6);
    cr_assert_eq(kb_cores_assign(&cores, 2), -1);
    cr_assert_eq(kb_cores_assign(&cores, 0), first);
    kb_cores_release(&cores);
}

Test(machine, commands_keep_off_each_others_cores_and_move_to_one_that_comes_free)
{
    kb_cores a, b, c;
    find(&a, 0x03);
    find(&b, 0x30);
    find(&c, 0x03);
    const int of_a = kb_cores_assign(&a, 0), of_b = kb_cores_assign(&b, 0);
    cr_assert_neq(of_a % 4, of_b % 4);

    const int shared = kb_cores_assign(&c, 0);
    cr_assert(shared == 0 || shared == 1);
    kb_cores_release(shared == of_a ? &b : &a);
    cr_assert_eq(kb_cores_assign(&c, 0), 1 - shared);
}

Test(machine, the_lowest_limit_of_a_version_2_group_and_its_parents_holds)
{
    put("proc/self/cgroup", "0::/jobs/7\n");
    put("sys/fs/cgroup/jobs/7/memory.max", "max\n");
    put("sys/fs/cgroup/jobs/7/cpu.max", "max 100000\n");
    cr_assert(isinf(kb_cgroup_bytes(".")) && isinf(kb_cgroup_cpus(".")));
    put("sys/fs/cgroup/jobs/memory.max", "3000000000\n");
    put("sys/fs/cgroup/jobs/cpu.max", "250000 100000\n");
    put("sys/fs/cgroup/memory.max", "4000000000\n");
    cr_assert(kb_cgroup_bytes(".") == 3e9 && kb_cgroup_cpus(".") == 2.5);
}

Test(machine, a_version_1_group_is_found_where_a_container_mounts_it)
{
    put("proc/self/cgroup", "5:cpu,cpuacct:/docker/1\n4:memory:/docker/1\n0::/\n");
    put("sys/fs/cgroup/memory/memory.limit_in_bytes", "500000000\n");
    put("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
    put("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
    cr_assert(kb_cgroup_bytes(".") == 5e8 && isinf(kb_cgroup_cpus(".")));
    put("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "300000\n");
    cr_assert_eq(kb_cgroup_cpus("."), 3);
}

Test(machine, workers_share_four_fifths_of_the_memory)
{
    const char *kilobytes = shell("awk '/^MemTotal/ {print $2}' /proc/meminfo").out;
    const double all = fmin(1024 * strtod(kilobytes, NULL), kb_cgroup_bytes(""));
    cr_assert_float_eq((double)kb_default_memory(4) / all, 0.2, 1e-3);
}
