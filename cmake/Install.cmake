# The installed tree. Every path in it is relative, so that it can be moved.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(DIRECTORY "${skewrank_include_dir}/" DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")

# `cmake --install --strip` strips only what CMake has linked itself, so that is spelled out here.
function(skewrank_install name destination strip_flag)
  install(FILES "${skewrank_library_dir}/${name}" DESTINATION "${destination}")
  if(NOT IS_ABSOLUTE "${destination}")
    string(PREPEND destination "\${CMAKE_INSTALL_PREFIX}/")
  endif()
  if(strip_flag AND CMAKE_STRIP AND skewrank_cc STREQUAL CMAKE_C_COMPILER)
    install(CODE "if(CMAKE_INSTALL_DO_STRIP)
      execute_process(COMMAND \"${CMAKE_STRIP}\" ${strip_flag} \"\$ENV{DESTDIR}${destination}/${name}\")
    endif()")
  endif()
endfunction()

set(runtime_destination "${CMAKE_INSTALL_LIBDIR}")
if(skewrank_import_name)
  set(runtime_destination "${CMAKE_INSTALL_BINDIR}")
endif()
set(strip_all --strip-all)
if(APPLE)
  set(strip_all -x)
endif()
skewrank_install(${skewrank_static_name} "${CMAKE_INSTALL_LIBDIR}" -S)
if(skewrank_shared_name)
  skewrank_install(${skewrank_shared_name} "${runtime_destination}" ${strip_all})
  if(skewrank_import_name)
    skewrank_install(${skewrank_import_name} "${CMAKE_INSTALL_LIBDIR}" "")
  else()
    skewrank_install(${skewrank_soname} "${CMAKE_INSTALL_LIBDIR}" "")
    skewrank_install(${skewrank_link_name} "${CMAKE_INSTALL_LIBDIR}" "")
  endif()
endif()
install(FILES README.md CHANGELOG.md DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/skewrank")
install(DIRECTORY docs DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/skewrank")

# Not at the top of the build tree, where find_package might take them for a finished package.
set(generated "${PROJECT_BINARY_DIR}/to-install")
set(config_dir "${CMAKE_INSTALL_LIBDIR}/cmake/skewrank")
configure_package_config_file(cmake/skewrankConfig.cmake.in "${generated}/skewrankConfig.cmake"
  INSTALL_DESTINATION "${config_dir}"
  PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR runtime_destination)
write_basic_package_version_file("${generated}/skewrankConfigVersion.cmake"
  COMPATIBILITY AnyNewerVersion)
install(FILES "${generated}/skewrankConfig.cmake" "${generated}/skewrankConfigVersion.cmake"
              cmake/skewrankTargets.cmake
        DESTINATION "${config_dir}")

set(prefix "${CMAKE_INSTALL_PREFIX}")
get_filename_component(libdir "${CMAKE_INSTALL_LIBDIR}" ABSOLUTE BASE_DIR "${prefix}")
get_filename_component(includedir "${CMAKE_INSTALL_INCLUDEDIR}" ABSOLUTE BASE_DIR "${prefix}")
file(RELATIVE_PATH prefix_from_pkgconfig "${libdir}/pkgconfig" "${prefix}")
string(REGEX REPLACE "/$" "" prefix_from_pkgconfig "${prefix_from_pkgconfig}")
file(RELATIVE_PATH libdir_from_prefix "${prefix}" "${libdir}")
file(RELATIVE_PATH includedir_from_prefix "${prefix}" "${includedir}")
list(JOIN skewrank_system_libraries " " system_flags)
configure_file(cmake/skewrank.pc.in "${generated}/skewrank.pc" @ONLY)
install(FILES "${generated}/skewrank.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
