# A host project that builds tracefit from its source, in the WAY given.
cmake_minimum_required(VERSION 3.16)
project(host C)

if(WAY STREQUAL "FetchContent")
  include(FetchContent)
  FetchContent_Declare(tracefit SOURCE_DIR "${TRACEFIT_SOURCE}")
  FetchContent_MakeAvailable(tracefit)
else()
  add_subdirectory("${TRACEFIT_SOURCE}" tracefit EXCLUDE_FROM_ALL)
endif()

add_executable(minimal "${TRACEFIT_SOURCE}/examples-c/minimal.c")
target_link_libraries(minimal PRIVATE tracefit::tracefit $<$<NOT:$<BOOL:${MSVC}>>:m>)
