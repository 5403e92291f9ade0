# Needs an installed tracefit and Open CASCADE (Debian: libocct-modeling-algorithms-dev).
cmake_minimum_required(VERSION 3.16)
project(tracefit_occt CXX)

find_package(tracefit REQUIRED)
# Debian's CMake package for Open CASCADE fails unless every module is installed, so look for the parts.
find_path(OCCT_INCLUDE_DIR Standard_Version.hxx PATH_SUFFIXES opencascade)
if(NOT OCCT_INCLUDE_DIR)
  message(FATAL_ERROR "Open CASCADE was not found. Install it, or add its prefix to CMAKE_PREFIX_PATH.")
endif()

add_executable(edges edges.cpp)
target_compile_features(edges PRIVATE cxx_std_17)
target_include_directories(edges SYSTEM PRIVATE "${OCCT_INCLUDE_DIR}")
target_link_libraries(edges PRIVATE tracefit::tracefit)
foreach(name TKernel TKMath TKG2d TKG3d TKGeomBase TKBRep TKGeomAlgo TKTopAlgo TKBO TKOffset)
  find_library(OCCT_${name} ${name})
  target_link_libraries(edges PRIVATE "${OCCT_${name}}")
endforeach()
