# Fails the build if two files define one name. C++ leaves such a program undefined, and neither the compiler, which sees
# one file at a time, nor the linker, which takes the first of two definitions from static libraries, need say a word.
get_property(libraries GLOBAL PROPERTY queuegrid_libraries)
set(code "")
set(objects "")
set(dependencies "")
foreach(library IN LISTS libraries)
  get_target_property(folder ${library} SOURCE_DIR)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${folder}/*.?pp)
  get_target_property(linked ${library} LINK_LIBRARIES)
  list(APPEND code ${files})
  list(APPEND objects $<TARGET_OBJECTS:${library}>)
  list(APPEND dependencies ${linked})
endforeach()

# One program includes every header, so the compiler sees what two of them define. It also has every object file of every
# library, so the linker sees each function and variable that two of those define.
set(includes ${code})
list(FILTER includes INCLUDE REGEX "\\.hpp$")
list(FILTER includes EXCLUDE REGEX "/tests/")
list(TRANSFORM includes REPLACE ".+" "#include \"\\0\"")
list(JOIN includes "\n" includes)
file(CONFIGURE OUTPUT every_header.cpp CONTENT "${includes}\n\nint main() {}\n")
add_executable(one_definition ${PROJECT_BINARY_DIR}/every_header.cpp ${objects})
# A local name of one header may well hide a name of another that it never meets elsewhere.
set_source_files_properties(${PROJECT_BINARY_DIR}/every_header.cpp PROPERTIES COMPILE_OPTIONS "-O0;-Wno-shadow")
target_link_libraries(one_definition PRIVATE ${dependencies})

# Neither of them sees a type or an inline function of a .cpp file or a test. This reads those from the source.
find_program(CTAGS ctags-universal REQUIRED)
list(TRANSFORM code PREPEND ${PROJECT_SOURCE_DIR}/ OUTPUT_VARIABLE code_paths)
add_custom_command(OUTPUT definitions.checked
  COMMAND ${PROJECT_SOURCE_DIR}/scripts/check_definitions ${code}
  COMMAND ${CMAKE_COMMAND} -E touch ${PROJECT_BINARY_DIR}/definitions.checked
  DEPENDS ${code_paths} ${PROJECT_SOURCE_DIR}/scripts/check_definitions
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  COMMENT "Looking for names that two files define"
  VERBATIM)
add_custom_target(check_definitions ALL DEPENDS definitions.checked)
