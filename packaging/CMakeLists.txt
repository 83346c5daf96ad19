include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# The program finds its data in ../share/queuegrid, so these two folders are fixed.
install(TARGETS queuegrid DESTINATION bin)
foreach(folder IN LISTS shipped_folders)
  install(DIRECTORY ../${folder}/ DESTINATION share/queuegrid/${folder})
endforeach()

add_custom_command(OUTPUT queuegrid.1.gz
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/make_manual $<TARGET_FILE:queuegrid> queuegrid.1.gz
  DEPENDS queuegrid make_manual
  VERBATIM)
add_custom_target(manual ALL DEPENDS queuegrid.1.gz)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/queuegrid.1.gz DESTINATION share/man/man1)
install(FILES completion.bash DESTINATION share/bash-completion/completions RENAME queuegrid)
install(FILES ../README.md DESTINATION share/doc/queuegrid)
install(DIRECTORY ../docs ../examples DESTINATION share/doc/queuegrid REGEX examples/CMakeLists.txt EXCLUDE)

foreach(folder model traces analytic sim validation)
  set_target_properties(queuegrid_${folder} PROPERTIES EXPORT_NAME ${folder})
  install(TARGETS queuegrid_${folder} EXPORT queuegrid)
  install(DIRECTORY ../${folder} DESTINATION include/queuegrid
    FILES_MATCHING PATTERN *.hpp REGEX "/${folder}/(tests|studies|synthetic)$" EXCLUDE)
endforeach()
set_target_properties(queuegrid_options PROPERTIES EXPORT_NAME options)
install(TARGETS queuegrid_options EXPORT queuegrid INCLUDES DESTINATION include/queuegrid)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/queuegrid)
install(EXPORT queuegrid NAMESPACE queuegrid:: FILE queuegridTargets.cmake DESTINATION ${config_folder})
write_basic_package_version_file(queuegridConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES queuegridConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/queuegridConfigVersion.cmake
  DESTINATION ${config_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The queuegrid developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "simulator of cloud systems that checks queueing formulas")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "It simulates VMs, balancers, schedulers and wireless channels on SimGrid,
evaluates the formulas that apply, and gives a verdict on each.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot, fonts-dejavu-core, tzdata")
# A program that links the libraries needs the packages that built them.
file(STRINGS ../scripts/packages.txt suggested REGEX "^build .*-dev$")
list(TRANSFORM suggested REPLACE "^build " "")
list(JOIN suggested ", " suggested)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "slurm-client, pkgconf, ${suggested}")
include(CPack)

if(QUEUEGRID_TESTS AND NOT QUEUEGRID_SANITIZE)
  add_test(NAME Package.WorksOutsideTheCheckout
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/tests/try_package ${PROJECT_BINARY_DIR})
  add_test(NAME Released.LibraryBuildsFromItsInstalledHeaders
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/tests/try_library ${PROJECT_BINARY_DIR})
  # So that the linters see those programs.
  file(GLOB_RECURSE released CONFIGURE_DEPENDS tests/released/*.cpp)
  add_library(released_library OBJECT ${released})
  target_compile_options(released_library PRIVATE -O0)
  target_link_libraries(released_library PRIVATE queuegrid_options)
  add_executable(library_example ../examples/library/main.cpp)
  target_link_libraries(library_example PRIVATE queuegrid_validation)
endif()
