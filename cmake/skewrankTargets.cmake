# The targets that users link to. The build tree and an installed package both include this file,
# after setting the skewrank_ variables that it reads, so the targets are the same either way.

add_library(skewrank::static STATIC IMPORTED ${skewrank_scope})
set_target_properties(skewrank::static PROPERTIES
  IMPORTED_LOCATION "${skewrank_library_dir}/${skewrank_static_name}"
  INTERFACE_INCLUDE_DIRECTORIES "${skewrank_include_dir}"
  INTERFACE_LINK_LIBRARIES "${skewrank_system_libraries}")

if(NOT skewrank_shared_name)
  add_library(skewrank::skewrank INTERFACE IMPORTED ${skewrank_scope})
  set_target_properties(skewrank::skewrank PROPERTIES INTERFACE_LINK_LIBRARIES skewrank::static)
  return()
endif()

add_library(skewrank::skewrank SHARED IMPORTED ${skewrank_scope})
set_target_properties(skewrank::skewrank PROPERTIES
  IMPORTED_LOCATION "${skewrank_runtime_dir}/${skewrank_shared_name}"
  INTERFACE_INCLUDE_DIRECTORIES "${skewrank_include_dir}")
if(skewrank_import_name)
  set_target_properties(skewrank::skewrank PROPERTIES
    IMPORTED_IMPLIB "${skewrank_library_dir}/${skewrank_import_name}")
else()
  set_target_properties(skewrank::skewrank PROPERTIES IMPORTED_SONAME "${skewrank_load_name}")
endif()
