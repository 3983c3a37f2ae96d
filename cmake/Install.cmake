# The installed tree. Every path in it is relative, so that it can be moved.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(DIRECTORY include/ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(FILES "${skewrank_library_dir}/${skewrank_shared_name}"
              "${skewrank_library_dir}/${skewrank_soname}"
              "${skewrank_library_dir}/${skewrank_link_name}"
              "${skewrank_library_dir}/${skewrank_static_name}"
        DESTINATION "${CMAKE_INSTALL_LIBDIR}")
install(FILES README.md DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/skewrank")
install(DIRECTORY docs DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/skewrank")

# Not at the top of the build tree, where find_package might take them for a finished package.
set(generated "${PROJECT_BINARY_DIR}/to-install")
set(config_dir "${CMAKE_INSTALL_LIBDIR}/cmake/skewrank")
configure_package_config_file(cmake/skewrankConfig.cmake.in "${generated}/skewrankConfig.cmake"
  INSTALL_DESTINATION "${config_dir}" PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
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
