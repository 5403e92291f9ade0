# Builds the C library with Cargo, and installs it. Targets: tracefit::tracefit (shared, unless
# BUILD_SHARED_LIBS is set to off), tracefit::shared and tracefit::static.
cmake_minimum_required(VERSION 3.16)

file(STRINGS "${CMAKE_CURRENT_LIST_DIR}/Cargo.toml" version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(tracefit VERSION ${version} LANGUAGES C)

include(GNUInstallDirs)
include(cmake/rust-target.cmake)

find_program(TRACEFIT_CARGO cargo PATHS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" "$ENV{USERPROFILE}/.cargo/bin"
             NO_CMAKE_FIND_ROOT_PATH)
if(NOT TRACEFIT_CARGO)
  message(FATAL_ERROR "tracefit is built with Rust, but cargo was not found. Install Rust, or set TRACEFIT_CARGO.")
endif()
set(TRACEFIT_RUST_TARGET "" CACHE STRING "Rust target triple; empty to derive it from the C compiler")
if(DEFINED ENV{CARGO_TARGET_DIR})
  set(TRACEFIT_CARGO_DIR "$ENV{CARGO_TARGET_DIR}/cmake" CACHE PATH "Where Cargo builds")
else()
  set(TRACEFIT_CARGO_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where Cargo builds")
endif()
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
option(TRACEFIT_INSTALL "Install tracefit's headers, libraries and package files" ${top_level})
option(TRACEFIT_COMMAND "Build and install the tracefit command too" OFF)
option(TRACEFIT_NOTICES "Install the licence notices of the crates linked in" OFF)

execute_process(COMMAND "${TRACEFIT_CARGO}" -vV OUTPUT_VARIABLE rust_host)
string(REGEX REPLACE ".*host: ([^\r\n]+).*" "\\1" rust_host "${rust_host}")
execute_process(COMMAND "${CMAKE_C_COMPILER}" -dumpmachine OUTPUT_VARIABLE c_machine ERROR_QUIET)
tracefit_rust_target(rust_target "${c_machine}" "${rust_host}")
tracefit_rust_settings(rustc_flags cargo_environment ${rust_target})
message(STATUS "tracefit's Rust target: ${rust_target}")

# The ABI only ever grows, so this number does not change.
set(abi 0)

# cargo_*: the name that Cargo gives a file. The others: the name it is used and installed under.
set(library_flags "")
set(import_library "")
set(static_library libtracefit.a)
set(shared_dir "${CMAKE_INSTALL_LIBDIR}")
if(WIN32)
  set(cargo_shared tracefit.dll)
  set(shared_library tracefit.dll)
  set(shared_dir "${CMAKE_INSTALL_BINDIR}")
  set(system_libraries kernel32 ntdll userenv ws2_32 dbghelp)
  if(rust_target MATCHES "msvc$")
    set(import_library tracefit.dll.lib)
    set(static_library tracefit.lib)
  else()
    set(import_library libtracefit.dll.a)
  endif()
elseif(APPLE)
  set(cargo_shared libtracefit.dylib)
  set(shared_library libtracefit.${abi}.dylib)
  set(soname "@rpath/${shared_library}")
  set(system_libraries m)
  list(APPEND library_flags "-Clink-arg=-Wl,-install_name,${soname}")
else()
  set(cargo_shared libtracefit.so)
  set(shared_library libtracefit.so.${abi})
  set(soname "${shared_library}")
  set(system_libraries pthread m ${CMAKE_DL_LIBS})
  list(APPEND library_flags "-Clink-arg=-Wl,-soname,${soname}")
endif()

# MAKEFLAGS names a job server that make keeps from custom commands, and Cargo would warn of that.
set(cargo "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS ${cargo_environment} "${TRACEFIT_CARGO}")
set(cargo_out "${TRACEFIT_CARGO_DIR}/${rust_target}/release")

set(out "${PROJECT_BINARY_DIR}/lib")
set(copies COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${cargo_out}/${cargo_shared}" "${out}/${shared_library}")
set(products "${out}/${shared_library}")
foreach(name IN ITEMS ${static_library} ${import_library})
  list(APPEND copies COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${cargo_out}/${name}" "${out}/${name}")
  list(APPEND products "${out}/${name}")
endforeach()
file(MAKE_DIRECTORY "${out}")
if(NOT WIN32)
  file(CREATE_LINK "${shared_library}" "${out}/${cargo_shared}" SYMBOLIC)
endif()

# The command's build makes libraries of the same names as those above, so it has a folder of its own.
set(command_steps "")
if(TRACEFIT_COMMAND)
  set(command "${PROJECT_BINARY_DIR}/tracefit${CMAKE_EXECUTABLE_SUFFIX}")
  set(command_steps
    COMMAND ${cargo} rustc --release --locked --bin tracefit --target ${rust_target}
            --target-dir "${TRACEFIT_CARGO_DIR}/command" -- ${rustc_flags}
    COMMAND "${CMAKE_COMMAND}" -E copy_if_different
            "${TRACEFIT_CARGO_DIR}/command/${rust_target}/release/tracefit${CMAKE_EXECUTABLE_SUFFIX}" "${command}")
  list(APPEND products "${command}")
endif()

# Runs every time: Cargo knows what is stale.
add_custom_target(tracefit_cargo ALL
  COMMAND ${cargo} c-library --target ${rust_target} --target-dir "${TRACEFIT_CARGO_DIR}" -- ${rustc_flags} ${library_flags}
  ${copies}
  ${command_steps}
  BYPRODUCTS ${products}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building tracefit with Cargo"
  USES_TERMINAL VERBATIM)

include(cmake/tracefit-targets.cmake)
tracefit_import(INCLUDE_DIR "${PROJECT_SOURCE_DIR}/include" LIBRARY_DIR "${out}" SHARED "${out}/${shared_library}"
                SONAME "${soname}" IMPORT "${import_library}" STATIC "${static_library}"
                SYSTEM_LIBRARIES ${system_libraries} HAS_SHARED TRUE SCOPE GLOBAL)
add_dependencies(tracefit::shared tracefit_cargo)
add_dependencies(tracefit::static tracefit_cargo)

if(TRACEFIT_INSTALL)
  include(cmake/install.cmake)
endif()
