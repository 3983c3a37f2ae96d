# Copies the libraries to where the host project wants its own: CMAKE_LIBRARY_OUTPUT_DIRECTORY and its kin. They are
# copies because an imported target's location cannot depend on a generator expression, as those folders may.

# The folder for this KIND of file, by CMake's rules for its own targets. It is empty if the host has named none.
function(skewrank_output_directory kind variable)
  get_property(is_multi_config GLOBAL PROPERTY GENERATOR_IS_MULTI_CONFIG)
  set(folder "${CMAKE_${kind}_OUTPUT_DIRECTORY}")
  if(is_multi_config AND folder AND NOT folder MATCHES "\\$<")
    string(APPEND folder "/$<CONFIG>")
  endif()
  foreach(config IN LISTS CMAKE_CONFIGURATION_TYPES CMAKE_BUILD_TYPE)
    string(TOUPPER "CMAKE_${kind}_OUTPUT_DIRECTORY_${config}" own)
    if(${own})
      # Where only other configurations have a folder, the file stays where it is.
      if(NOT folder)
        set(folder "${skewrank_library_dir}")
      endif()
      set(folder "$<IF:$<CONFIG:${config}>,${${own}},${folder}>")
    endif()
  endforeach()
  set(${variable} "${folder}" PARENT_SCOPE)
endfunction()

# After the target is built, copies its file, and gives the copy any further names as links.
function(skewrank_copy_out target kind file)
  skewrank_output_directory(${kind} folder)
  if(NOT folder)
    return()
  endif()
  set(commands COMMAND "${CMAKE_COMMAND}" -E make_directory "${folder}"
               COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${skewrank_library_dir}/${file}" "${folder}/${file}")
  foreach(link IN LISTS ARGN)
    list(APPEND commands COMMAND "${CMAKE_COMMAND}" -E create_symlink ${file} "${folder}/${link}")
    set(file ${link})
  endforeach()
  add_custom_command(TARGET ${target} POST_BUILD ${commands} WORKING_DIRECTORY "${PROJECT_BINARY_DIR}" VERBATIM)
endfunction()

skewrank_copy_out(skewrank_seal ARCHIVE ${skewrank_static_name})
if(skewrank_shared_name AND skewrank_import_name)
  skewrank_copy_out(skewrank_cargo RUNTIME ${skewrank_shared_name})
  skewrank_copy_out(skewrank_cargo ARCHIVE ${skewrank_import_name})
elseif(skewrank_shared_name)
  skewrank_copy_out(skewrank_cargo LIBRARY ${skewrank_shared_name} ${skewrank_soname} ${skewrank_link_name})
endif()
