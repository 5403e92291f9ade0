# Needs an installed tracefit and Open CASCADE (docs/kernels.md names Debian's packages).
cmake_minimum_required(VERSION 3.16)
project(tracefit_occt CXX)

find_package(tracefit REQUIRED)
# Without components this asks for every module, and Debian packs them apart.
find_package(OpenCASCADE CONFIG REQUIRED COMPONENTS FoundationClasses ModelingData ModelingAlgorithms)

add_executable(edges edges.cpp)
target_compile_features(edges PRIVATE cxx_std_11)
target_include_directories(edges SYSTEM PRIVATE "${OpenCASCADE_INCLUDE_DIR}")
target_link_libraries(edges PRIVATE tracefit::tracefit TKernel TKMath TKG2d TKG3d TKGeomBase TKBRep TKGeomAlgo TKTopAlgo TKBO TKOffset)
