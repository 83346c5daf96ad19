# find_package(queuegrid) gives queuegrid::analytic for the formulas, and queuegrid::validation for everything.
include(CMakeFindDependencyMacro)
foreach(package Boost Eigen3 fmt nlohmann_json OpenSSL PkgConfig pugixml spdlog tomlplusplus)
  find_dependency(${package})
endforeach()
pkg_check_modules(SimGrid REQUIRED IMPORTED_TARGET simgrid)
include(${CMAKE_CURRENT_LIST_DIR}/queuegridTargets.cmake)
