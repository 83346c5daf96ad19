add_library(queuegrid_options INTERFACE)
target_include_directories(queuegrid_options INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_compile_features(queuegrid_options INTERFACE cxx_std_20)
# Fused multiply-add would make results depend on the processor. Designated initialisers may omit fields.
set(warnings -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers $<$<BOOL:${QUEUEGRID_WERROR}>:-Werror>)
target_compile_options(queuegrid_options INTERFACE -ffp-contract=off "$<BUILD_INTERFACE:${warnings}>")
target_link_libraries(queuegrid_options INTERFACE fmt::fmt)

# Sets VARIABLE to the .cpp files of this folder and its sub-folders, without the tests.
function(queuegrid_sources variable)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
  list(FILTER sources EXCLUDE REGEX "^tests/")
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# The library of one folder: queuegrid_library(NAME SOURCES ... [APART ...] [USES folders...] [LIBRARIES ...]).
# Most of a file's time goes into the headers and templates that it shares with its neighbours, so each sub-folder is
# compiled as one unit. The sources in APART stay out of that.
function(queuegrid_library name)
  cmake_parse_arguments(ARG "" "" "SOURCES;APART;USES;LIBRARIES" ${ARGN})
  list(TRANSFORM ARG_USES PREPEND queuegrid_)
  add_library(queuegrid_${name} STATIC ${ARG_SOURCES})
  target_link_libraries(queuegrid_${name} PUBLIC queuegrid_options ${ARG_USES} PRIVATE ${ARG_LIBRARIES})
  set_target_properties(queuegrid_${name} PROPERTIES UNITY_BUILD ${QUEUEGRID_FAST_BUILD} UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS ARG_SOURCES)
    cmake_path(GET source PARENT_PATH folder)
    if(NOT source IN_LIST ARG_APART AND source MATCHES "\\.cpp$")
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP "${name}_${folder}")
    endif()
  endforeach()
  set_property(GLOBAL APPEND PROPERTY queuegrid_libraries queuegrid_${name})
endfunction()

# queuegrid_optimise(NAME LEVEL FOLDERS...): a release builds those sub-folders of that library at -OLEVEL, not at -O2.
function(queuegrid_optimise name level)
  foreach(folder IN LISTS ARGN)
    if(QUEUEGRID_FAST_BUILD)
      set(sources ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/queuegrid_${name}.dir/Unity/unity_${name}_${folder}_cxx.cxx)
    else()
      file(GLOB sources ${folder}/*.cpp)
    endif()
    set_property(SOURCE ${sources} APPEND PROPERTY COMPILE_OPTIONS $<$<CONFIG:Release>:-O${level}>)
  endforeach()
endfunction()

# The tests of one folder: every .cpp in its tests/. They run in the project's root.
function(queuegrid_tests name)
  if(NOT QUEUEGRID_TESTS)
    return()
  endif()
  file(GLOB sources CONFIGURE_DEPENDS tests/*.cpp)
  add_executable(${name}_tests ${sources})
  target_compile_options(${name}_tests PRIVATE -O0)  # the code under test is optimised; this builds faster
  target_link_libraries(${name}_tests PRIVATE queuegrid_${name} GTest::gmock GTest::gtest_main ${ARGN})
  if(QUEUEGRID_FAST_BUILD AND NOT QUEUEGRID_SANITIZE)
    target_precompile_headers(${name}_tests PRIVATE <fmt/core.h> <gmock/gmock.h> <gtest/gtest.h> <filesystem> <fstream>)
  endif()
  gtest_discover_tests(${name}_tests WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} DISCOVERY_MODE PRE_TEST
    NO_PRETTY_VALUES PROPERTIES TIMEOUT ${test_seconds})
endfunction()
