# A user's project, written against version 0.1.0. It must build unchanged against every later version. Each file includes
# one released header and no other, and checks what that header gave.
cmake_minimum_required(VERSION 3.25)
project(released LANGUAGES CXX)

find_package(queuegrid 0.1 REQUIRED)

file(GLOB formulas formulas/*.cpp)
add_executable(formulas ${formulas})
target_link_libraries(formulas PRIVATE queuegrid::analytic)

file(GLOB studies studies/*.cpp)
add_executable(studies ${studies})
target_link_libraries(studies PRIVATE queuegrid::validation)
