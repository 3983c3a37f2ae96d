# The targets that users link to. The build tree and an installed package both include this file,
# after setting the skewrank_ variables that it reads, so the targets are the same either way.

add_library(skewrank::skewrank SHARED IMPORTED ${skewrank_scope})
set_target_properties(skewrank::skewrank PROPERTIES
  IMPORTED_LOCATION "${skewrank_library_dir}/${skewrank_shared_name}"
  IMPORTED_SONAME "${skewrank_load_name}"
  INTERFACE_INCLUDE_DIRECTORIES "${skewrank_include_dir}")

add_library(skewrank::static STATIC IMPORTED ${skewrank_scope})
set_target_properties(skewrank::static PROPERTIES
  IMPORTED_LOCATION "${skewrank_library_dir}/${skewrank_static_name}"
  INTERFACE_INCLUDE_DIRECTORIES "${skewrank_include_dir}"
  INTERFACE_LINK_LIBRARIES "${skewrank_system_libraries}")
