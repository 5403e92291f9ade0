# The examples, built against an installed tracefit. Copy this folder anywhere to start from it.
cmake_minimum_required(VERSION 3.16)
project(tracefit_examples C)

find_package(tracefit REQUIRED)
find_library(MATH_LIBRARY m)

foreach(example minimal intersection silhouette)
  add_executable(${example} ${example}.c)
  target_link_libraries(${example} PRIVATE tracefit::tracefit $<$<BOOL:${MATH_LIBRARY}>:m>)
endforeach()
