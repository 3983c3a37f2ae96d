# Builds the library with cargo, and offers it as skewrank::skewrank (shared) and skewrank::static.
cmake_minimum_required(VERSION 3.16...3.31)

# The value of a line `key = "value"` in Cargo.toml, the one place where versions are written.
function(skewrank_read_manifest key variable)
  file(STRINGS "${CMAKE_CURRENT_SOURCE_DIR}/Cargo.toml" line REGEX "^${key} = " LIMIT_COUNT 1)
  string(REGEX REPLACE "^[^\"]*\"(.*)\"$" "\\1" value "${line}")
  set(${variable} "${value}" PARENT_SCOPE)
endfunction()
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS Cargo.toml)
skewrank_read_manifest(version skewrank_version)
skewrank_read_manifest(description skewrank_description)
skewrank_read_manifest(rust-version skewrank_rust_version)

project(skewrank VERSION ${skewrank_version} DESCRIPTION "${skewrank_description}" LANGUAGES C)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" skewrank_is_top_level)
option(SKEWRANK_BUILD_TESTS "Build skewrank's tests and examples" ${skewrank_is_top_level})
option(SKEWRANK_PACKETS_ONLY "Build the packet calls alone, without the codes and the algebra" OFF)
option(SKEWRANK_INSTALL "Install skewrank with the project" ${skewrank_is_top_level})

include(cmake/Toolchain.cmake)
include(cmake/Platform.cmake)
include(cmake/Cargo.cmake)
if(SKEWRANK_INSTALL)
  include(cmake/Install.cmake)
endif()
if(SKEWRANK_INSTALL AND skewrank_is_top_level)
  include(cmake/Package.cmake)
endif()
if(SKEWRANK_BUILD_TESTS)
  enable_testing()
  include(cmake/Tests.cmake)
endif()
