# `cpack` makes the installed tree into a .tar.gz, and on Debian's relatives into a .deb too. For Windows
# it makes a .zip.

set(CPACK_GENERATOR TGZ)
if(WIN32)
  set(CPACK_GENERATOR ZIP)
endif()
set(processor ${skewrank_processor})
find_program(SKEWRANK_DPKG_SHLIBDEPS dpkg-shlibdeps)
mark_as_advanced(SKEWRANK_DPKG_SHLIBDEPS)
# Debian's tools would label it with this machine's architecture.
if(skewrank_target STREQUAL skewrank_rust_host AND NOT CMAKE_CROSSCOMPILING)
  set(processor ${CMAKE_SYSTEM_PROCESSOR})
  if(SKEWRANK_DPKG_SHLIBDEPS)
    list(APPEND CPACK_GENERATOR DEB)
  endif()
endif()

set(CPACK_PACKAGE_VENDOR "The skewrank maintainers")
set(CPACK_PACKAGE_CONTACT "${CPACK_PACKAGE_VENDOR}" CACHE STRING "The Maintainer field of the .deb")
set(CPACK_PACKAGE_DESCRIPTION "Shared and static libraries, with headers for C and C++.")
set(CPACK_PACKAGE_FILE_NAME "skewrank-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${processor}")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
include(CPack)
