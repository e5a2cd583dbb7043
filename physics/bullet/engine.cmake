# Builds the module if a Bullet with the b3 C API is found: under KINOBENCH_BULLET_ROOT, from the
# environment or the cache, or else in the usual places. Only the module links Bullet, so that folder
# is on no search path of the program's.
set(KINOBENCH_BULLET_ROOT "" CACHE PATH "Where Bullet is installed, with its b3 C API")
if(NOT "$ENV{KINOBENCH_BULLET_ROOT}" STREQUAL "")
    get_filename_component(root "$ENV{KINOBENCH_BULLET_ROOT}" ABSOLUTE
        BASE_DIR ${PROJECT_SOURCE_DIR})
    set_property(CACHE KINOBENCH_BULLET_ROOT PROPERTY VALUE "${root}")
endif()
set(root "${KINOBENCH_BULLET_ROOT}")
if(root)
    set(where PATHS "${root}" NO_DEFAULT_PATH)
endif()
find_path(headers SharedMemory/PhysicsDirectC_API.h ${where} NO_CACHE
    PATH_SUFFIXES include/bullet include/bullet_robotics bullet bullet_robotics)
foreach(library BulletRobotics Bullet3Common)
    find_library(${library} ${library} ${where} NO_CACHE
        PATH_SUFFIXES lib lib64 lib/${CMAKE_LIBRARY_ARCHITECTURE})
endforeach()

if(NOT headers OR NOT BulletRobotics OR NOT Bullet3Common)
    if(NOT "$ENV{KINOBENCH_BULLET_ROOT}" STREQUAL "")
        set_property(CACHE KINOBENCH_BULLET_ROOT PROPERTY VALUE "")
        message(FATAL_ERROR "KINOBENCH_BULLET_ROOT is ${root}, which lacks libBulletRobotics "
            "or include/bullet/SharedMemory/PhysicsDirectC_API.h")
    endif()
    message(STATUS "No Bullet with the b3 C API: building without the engine bullet")
    file(REMOVE ${PROJECT_BINARY_DIR}/lib/kinobench/bullet.so)
    return()
endif()

file(REAL_PATH ${BulletRobotics} versioned)
if(versioned MATCHES "\\.so\\.([0-9.]+)$")
    set(version ${CMAKE_MATCH_1})
else()
    set(version unknown)
endif()

# A Bullet in a folder of its own, such as build/bullet, may not outlive the build.
if(root)
    set(bundled "^lib(Bullet|LinearMath|BussIK)")
endif()
kb_add_engine_module(bullet "${bundled}")
target_compile_definitions(kb_bullet PRIVATE KB_BULLET_VERSION="${version}")
target_include_directories(kb_bullet SYSTEM PRIVATE ${headers})
target_link_libraries(kb_bullet PRIVATE ${BulletRobotics} ${Bullet3Common})
