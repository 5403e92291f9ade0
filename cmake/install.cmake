# What `cmake --install` installs, and so what CPack puts in an archive.
include(CMakePackageConfigHelpers)

list(TRANSFORM system_libraries PREPEND "-l" OUTPUT_VARIABLE pc_private)
list(JOIN pc_private " " pc_private)
set(pc_public "-ltracefit")

install(DIRECTORY include/ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(FILES "${out}/${static_library}" DESTINATION "${CMAKE_INSTALL_LIBDIR}")
if(DEFINED BUILD_SHARED_LIBS AND NOT BUILD_SHARED_LIBS)
  set(installs_shared FALSE)
  string(APPEND pc_public " ${pc_private}")
else()
  set(installs_shared TRUE)
  install(PROGRAMS "${out}/${shared_library}" DESTINATION "${shared_dir}")
  if(WIN32)
    install(FILES "${out}/${import_library}" DESTINATION "${CMAKE_INSTALL_LIBDIR}")
  else()
    install(FILES "${out}/${cargo_shared}" DESTINATION "${CMAKE_INSTALL_LIBDIR}")
  endif()
endif()
if(TRACEFIT_COMMAND)
  install(PROGRAMS "${command}" DESTINATION "${CMAKE_INSTALL_BINDIR}")
endif()

set(config_dir "${CMAKE_INSTALL_LIBDIR}/cmake/tracefit")
configure_package_config_file(cmake/tracefit-config.cmake.in tracefit-config.cmake INSTALL_DESTINATION "${config_dir}"
                              PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR shared_dir)
write_basic_package_version_file(tracefit-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/tracefit-config.cmake" "${PROJECT_BINARY_DIR}/tracefit-config-version.cmake"
              cmake/tracefit-targets.cmake DESTINATION "${config_dir}")

# Paths in tracefit.pc start from the file itself, so `cmake --install --prefix` and a move both work.
file(RELATIVE_PATH pc_to_include "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/tracefit.pc.in tracefit.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/tracefit.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

set(licences LICENSE-MIT LICENSE-APACHE)
if(TRACEFIT_NOTICES)
  set(notices "${PROJECT_BINARY_DIR}/THIRD-PARTY-NOTICES.txt")
  add_custom_target(tracefit_notices ALL
    COMMAND "${CMAKE_COMMAND}" "-DCARGO=${TRACEFIT_CARGO}" -DTARGET=${rust_target} "-DOUTPUT=${notices}"
            -DFEATURES=$<$<NOT:$<BOOL:${TRACEFIT_COMMAND}>>:--no-default-features> -P cmake/notices.cmake
    BYPRODUCTS "${notices}" WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" VERBATIM)
  list(APPEND licences "${notices}")
endif()
install(FILES ${licences} DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/tracefit")

if(top_level)
  set(CPACK_PACKAGE_FILE_NAME "tracefit-${PROJECT_VERSION}-${rust_target}")
  set(CPACK_GENERATOR TGZ)
  if(WIN32)
    set(CPACK_GENERATOR ZIP)
  endif()
  include(CPack)
endif()
