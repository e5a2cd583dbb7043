/* cmake/Ompl.cmake, among prefixes that hold only the names of OMPL's files. */
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(finding_ompl, .init = sandbox_enter, .fini = sandbox_leave);

static void add_headers(const char *folder, int major, int minor)
{
    assert_exit(shell("mkdir -p %s/ompl", folder), 0);
    write_file(
        formatted("%s/ompl/config.h", folder),
        formatted("#define OMPL_MAJOR_VERSION %d\n#define OMPL_MINOR_VERSION %d\n", major, minor));
}

static void add_library(const char *folder, const char *version)
{
    const outcome made =
        shell("mkdir -p %s && cd %s && touch libompl.so.%s && ln -s libompl.so.%s libompl.so",
              folder, folder, version, version);
    assert_exit(made, 0);
}

/* The library and the headers that are found, with none of this machine's own prefixes. */
static const char *found(const char *prefixes, const char *options)
{
    write_file("CMakeLists.txt", "cmake_minimum_required(VERSION 3.21)\nproject(mock NONE)\n"
                                 "include(\"" KB_TEST_SOURCE "/cmake/Ompl.cmake\")\n"
                                 "message(\"found ${kb_ompl_file} ${kb_ompl_headers}\")\n");
    return shell("rm -rf b; cmake -B b -DCMAKE_FIND_USE_CMAKE_SYSTEM_PATH=OFF "
                 "-DCMAKE_FIND_USE_CMAKE_ENVIRONMENT_PATH=OFF -DCMAKE_LIBRARY_ARCHITECTURE=arch "
                 "-DCMAKE_PREFIX_PATH=\"%s\" %s 2>&1 | sed \"s|$PWD/||g\"",
                 prefixes, options)
        .out;
}

Test(finding_ompl, headers_and_library_come_from_one_prefix_and_one_version)
{
    add_headers("old/include/ompl-1.5", 1, 5);
    add_library("old/lib/arch", "1.5.2");
    add_headers("new/include/ompl-2.0", 2, 0);
    add_library("new/lib", "2.0.1");
    add_headers("both/include/ompl-1.7", 1, 7);
    add_headers("both/include", 1, 6);
    add_library("both/lib", "1.6.0");
    add_headers("headers/include/ompl-1.7", 1, 7);
    add_library("library/lib", "1.7.0");

    const char *old = "found old/lib/arch/libompl.so old/include/ompl-1.5\n";
    const char *new = "found new/lib/libompl.so new/include/ompl-2.0\n";
    assert_contains(found("$PWD/new;$PWD/old", ""), new);
    assert_contains(found("$PWD/headers;$PWD/library;$PWD/old;$PWD/new", ""), old);
    assert_contains(found("$PWD/both", ""), "found both/lib/libompl.so both/include\n");
    assert_contains(found("$PWD/headers;$PWD/library", ""), "building without the planners");
    assert_contains(found("$PWD/old", "-DKINOBENCH_OMPL_ROOT=new"), new);
    assert_contains(found("$PWD/old", "-DKINOBENCH_OMPL_ROOT=library"), "CMake Error");
}
