# A C++ project that knows only the installed package. CI builds it against the archives too.
cmake_minimum_required(VERSION 3.16)
project(circle CXX)

find_package(tracefit REQUIRED)
add_executable(circle circle.cpp)
target_compile_features(circle PRIVATE cxx_std_11)
target_link_libraries(circle PRIVATE tracefit::tracefit)
