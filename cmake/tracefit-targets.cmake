# Declares tracefit's targets, for the build tree and the installed package alike.
function(tracefit_import)
  cmake_parse_arguments(PARSE_ARGV 0 arg "" "INCLUDE_DIR;LIBRARY_DIR;SHARED;SONAME;IMPORT;STATIC;HAS_SHARED;SCOPE"
                        "SYSTEM_LIBRARIES")

  if(arg_HAS_SHARED)
    add_library(tracefit::shared SHARED IMPORTED ${arg_SCOPE})
    set_target_properties(tracefit::shared PROPERTIES
      IMPORTED_LOCATION "${arg_SHARED}" INTERFACE_INCLUDE_DIRECTORIES "${arg_INCLUDE_DIR}")
    if(arg_IMPORT)
      set_target_properties(tracefit::shared PROPERTIES IMPORTED_IMPLIB "${arg_LIBRARY_DIR}/${arg_IMPORT}")
    else()
      set_target_properties(tracefit::shared PROPERTIES IMPORTED_SONAME "${arg_SONAME}")
    endif()
  endif()

  add_library(tracefit::static STATIC IMPORTED ${arg_SCOPE})
  set_target_properties(tracefit::static PROPERTIES
    IMPORTED_LOCATION "${arg_LIBRARY_DIR}/${arg_STATIC}" INTERFACE_INCLUDE_DIRECTORIES "${arg_INCLUDE_DIR}"
    INTERFACE_LINK_LIBRARIES "${arg_SYSTEM_LIBRARIES}")

  add_library(tracefit::tracefit INTERFACE IMPORTED ${arg_SCOPE})
  if(NOT arg_HAS_SHARED OR (DEFINED BUILD_SHARED_LIBS AND NOT BUILD_SHARED_LIBS))
    target_link_libraries(tracefit::tracefit INTERFACE tracefit::static)
  else()
    target_link_libraries(tracefit::tracefit INTERFACE tracefit::shared)
  endif()
endfunction()
