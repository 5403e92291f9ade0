# Builds the C library with Cargo, and installs it. Targets: tracefit::tracefit (shared, unless
# BUILD_SHARED_LIBS is set to off), tracefit::shared and tracefit::static.
cmake_minimum_required(VERSION 3.16)

file(STRINGS "${CMAKE_CURRENT_LIST_DIR}/Cargo.toml" version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(tracefit VERSION ${version} LANGUAGES C)

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

find_program(TRACEFIT_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" "$ENV{USERPROFILE}/.cargo/bin"
             NO_CMAKE_FIND_ROOT_PATH)
if(NOT TRACEFIT_CARGO)
  message(FATAL_ERROR "tracefit is built with Rust, but cargo was not found. Install Rust, or set TRACEFIT_CARGO.")
endif()
set(TRACEFIT_RUST_TARGET "" CACHE STRING "Rust target triple, for a cross build or MinGW; empty for Rust's default")
if(DEFINED ENV{CARGO_TARGET_DIR})
  set(TRACEFIT_CARGO_DIR "$ENV{CARGO_TARGET_DIR}/cmake" CACHE PATH "Where Cargo builds")
else()
  set(TRACEFIT_CARGO_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where Cargo builds")
endif()
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
option(TRACEFIT_INSTALL "Install tracefit's headers, libraries and package files" ${top_level})
if(CMAKE_CROSSCOMPILING AND NOT TRACEFIT_RUST_TARGET)
  message(FATAL_ERROR "A cross build of tracefit needs TRACEFIT_RUST_TARGET, such as aarch64-unknown-linux-gnu.")
endif()

# The ABI only ever grows, so this number does not change.
set(abi 0)

# cargo_*: the name that Cargo gives a file. The others: the name it is used and installed under.
set(rustc_flags "")
set(import_library "")
set(static_library libtracefit.a)
set(shared_dir "${CMAKE_INSTALL_LIBDIR}")
if(WIN32)
  set(cargo_shared tracefit.dll)
  set(shared_library tracefit.dll)
  set(shared_dir "${CMAKE_INSTALL_BINDIR}")
  set(system_libraries kernel32 ntdll userenv ws2_32 dbghelp)
  if(MSVC)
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
  list(APPEND rustc_flags -C "link-arg=-Wl,-install_name,${soname}")
else()
  set(cargo_shared libtracefit.so)
  set(shared_library libtracefit.so.${abi})
  set(soname "${shared_library}")
  set(system_libraries pthread m ${CMAKE_DL_LIBS})
  list(APPEND rustc_flags -C "link-arg=-Wl,-soname,${soname}")
endif()

set(cargo_flags --target-dir "${TRACEFIT_CARGO_DIR}")
set(cargo_out "${TRACEFIT_CARGO_DIR}/release")
if(TRACEFIT_RUST_TARGET)
  list(APPEND cargo_flags --target "${TRACEFIT_RUST_TARGET}")
  set(cargo_out "${TRACEFIT_CARGO_DIR}/${TRACEFIT_RUST_TARGET}/release")
  if(NOT MSVC)
    list(APPEND rustc_flags -C "linker=${CMAKE_C_COMPILER}")
  endif()
endif()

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

# Runs every time: Cargo knows what is stale.
add_custom_target(tracefit_cargo ALL
  COMMAND "${TRACEFIT_CARGO}" c-library ${cargo_flags} -- ${rustc_flags}
  ${copies}
  BYPRODUCTS ${products}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building tracefit with Cargo"
  USES_TERMINAL VERBATIM)

include(cmake/tracefit-targets.cmake)
tracefit_import(INCLUDE_DIR "${PROJECT_SOURCE_DIR}/include" LIBRARY_DIR "${out}" SHARED "${out}/${shared_library}"
                SONAME "${soname}" IMPORT "${import_library}" STATIC "${static_library}"
                SYSTEM_LIBRARIES ${system_libraries} SCOPE GLOBAL)
add_dependencies(tracefit::shared tracefit_cargo)
add_dependencies(tracefit::static tracefit_cargo)

if(NOT TRACEFIT_INSTALL)
  return()
endif()

set(config_dir "${CMAKE_INSTALL_LIBDIR}/cmake/tracefit")
configure_package_config_file(cmake/tracefit-config.cmake.in tracefit-config.cmake INSTALL_DESTINATION "${config_dir}"
                              PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR shared_dir)
write_basic_package_version_file(tracefit-config-version.cmake COMPATIBILITY AnyNewerVersion)

# Paths in tracefit.pc start from the file itself, so `cmake --install --prefix` and a move both work.
file(RELATIVE_PATH pc_to_include "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(TRANSFORM system_libraries PREPEND "-l" OUTPUT_VARIABLE pc_private)
list(JOIN pc_private " " pc_private)
configure_file(cmake/tracefit.pc.in tracefit.pc @ONLY)

install(FILES include/tracefit.h include/tracefit.hpp DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(PROGRAMS "${out}/${shared_library}" DESTINATION "${shared_dir}")
install(FILES "${out}/${static_library}" DESTINATION "${CMAKE_INSTALL_LIBDIR}")
if(WIN32)
  install(FILES "${out}/${import_library}" DESTINATION "${CMAKE_INSTALL_LIBDIR}")
else()
  install(FILES "${out}/${cargo_shared}" DESTINATION "${CMAKE_INSTALL_LIBDIR}")
endif()
install(FILES "${PROJECT_BINARY_DIR}/tracefit-config.cmake" "${PROJECT_BINARY_DIR}/tracefit-config-version.cmake"
              cmake/tracefit-targets.cmake DESTINATION "${config_dir}")
install(FILES "${PROJECT_BINARY_DIR}/tracefit.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
install(FILES LICENSE-MIT LICENSE-APACHE DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/tracefit")
