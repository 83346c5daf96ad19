cmake_minimum_required(VERSION 3.25)
project(queuegrid VERSION 0.1.0 LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

option(QUEUEGRID_TESTS "Build the tests" ON)
option(QUEUEGRID_BENCH "Build the benchmarks" ON)
option(QUEUEGRID_WERROR "Treat compiler warnings as errors" ON)

include(cmake/dependencies.cmake)
include(cmake/targets.cmake)

add_subdirectory(model)
add_subdirectory(traces)
add_subdirectory(analytic)
add_subdirectory(sim)
add_subdirectory(validation)
add_subdirectory(cli)
if(QUEUEGRID_BENCH)
  add_subdirectory(bench)
endif()

# The program looks for what ships with it in share/queuegrid.
set(shipped_folders platforms prices scenarios traces/synthetic validation/studies)
foreach(folder IN LISTS shipped_folders)
  set(link ${PROJECT_BINARY_DIR}/share/queuegrid/${folder})
  cmake_path(GET link PARENT_PATH parent)
  file(MAKE_DIRECTORY ${parent})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${link} SYMBOLIC)
endforeach()

add_subdirectory(packaging)
