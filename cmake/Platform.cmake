# What to build for. Sets skewrank_target, the C compiler and its flags for that target, and the names
# that libraries have there.

set(SKEWRANK_RUST_TARGET "" CACHE STRING "Rust target for skewrank; if empty, the C compiler's")

# Sets skewrank_compiled_for, or leaves it empty.
function(skewrank_ask_the_c_compiler)
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  try_compile(skewrank_compiled "${PROJECT_BINARY_DIR}/platform"
              "${PROJECT_SOURCE_DIR}/cmake/platform.c" OUTPUT_VARIABLE output)
  unset(skewrank_compiled CACHE)
  string(REGEX MATCH "Rust target: ([a-z0-9_-]+)" found "${output}")
  set(skewrank_compiled_for "${CMAKE_MATCH_1}" PARENT_SCOPE)
endfunction()

# Whether two targets agree in their processor and system. Distributions put their name in between.
function(skewrank_are_alike a b variable)
  string(REGEX REPLACE "^([^-]+)-[^-]+(-.*)$" "\\1\\2" a "${a}")
  string(REGEX REPLACE "^([^-]+)-[^-]+(-.*)$" "\\1\\2" b "${b}")
  string(COMPARE EQUAL "${a}" "${b}" alike)
  set(${variable} ${alike} PARENT_SCOPE)
endfunction()

skewrank_ask_the_c_compiler()
skewrank_are_alike("${skewrank_compiled_for}" "${skewrank_rust_host}" is_for_host)
if(SKEWRANK_RUST_TARGET)
  set(skewrank_target "${SKEWRANK_RUST_TARGET}")
elseif(is_for_host OR (NOT skewrank_compiled_for AND NOT CMAKE_CROSSCOMPILING))
  set(skewrank_target "${skewrank_rust_host}")
elseif(skewrank_compiled_for)
  set(skewrank_target "${skewrank_compiled_for}")
else()
  message(FATAL_ERROR "skewrank cannot tell which Rust target ${CMAKE_C_COMPILER} builds for. "
                      "Set SKEWRANK_RUST_TARGET to one of those in `rustc --print target-list`.")
endif()
message(STATUS "skewrank: building for ${skewrank_target} with ${skewrank_rustc}")

# Of the host's C flags, only those that select a platform.
set(skewrank_cc "${CMAKE_C_COMPILER}")
separate_arguments(skewrank_cc_flags NATIVE_COMMAND "${CMAKE_C_COMPILER_ARG1} ${CMAKE_C_FLAGS}")
list(FILTER skewrank_cc_flags INCLUDE REGEX "^(-m[^f]|-mf[lp]|--sysroot=|--target=|-B.|--?specs=)")
if(CMAKE_SYSROOT)
  list(APPEND skewrank_cc_flags "--sysroot=${CMAKE_SYSROOT}")
endif()
if(CMAKE_C_COMPILER_TARGET AND CMAKE_C_COMPILE_OPTIONS_TARGET)
  list(APPEND skewrank_cc_flags "${CMAKE_C_COMPILE_OPTIONS_TARGET}${CMAKE_C_COMPILER_TARGET}")
endif()
if(CMAKE_C_COMPILER_ARG1 AND NOT CMAKE_C_COMPILER_ARG1 MATCHES "^ *-")
  # CC was a launcher, such as ccache, and then the compiler.
  string(REGEX MATCH "[^ ]+" skewrank_cc "${CMAKE_C_COMPILER_ARG1}")
endif()

# A Rust target alone, with no toolchain file, needs a C compiler of its own to link with.
string(REGEX MATCH "^[^-]+" skewrank_processor "${skewrank_target}")
string(MAKE_C_IDENTIFIER "CARGO_TARGET_${skewrank_target}_LINKER" skewrank_linker_variable)
string(TOUPPER ${skewrank_linker_variable} skewrank_linker_variable)
string(REGEX REPLACE "^i.86$" "i.86" family "${skewrank_processor}")
string(REGEX REPLACE "^(arm|thumb).*" "arm.*" family "${family}")
if(skewrank_compiled_for AND NOT skewrank_compiled_for MATCHES "^${family}-")
  string(REGEX REPLACE "^(arm)?v?[0-9]*([^-]*)-unknown-" "\\1\\2-" gnu_name "${skewrank_target}")
  find_program(skewrank_foreign_cc NAMES $ENV{${skewrank_linker_variable}} ${gnu_name}-gcc)
  set(skewrank_cc "${skewrank_foreign_cc}")
  set(skewrank_cc_flags "")
  unset(skewrank_foreign_cc CACHE)
  if(CMAKE_CROSSCOMPILING OR NOT skewrank_cc)
    message(FATAL_ERROR "SKEWRANK_RUST_TARGET is ${skewrank_target}, but the C compiler builds for "
                        "${skewrank_compiled_for}. Give CMake a toolchain file for the target.")
  endif()
endif()

# It goes up with each release that removes or changes a declaration.
set(abi_version 1)
set(skewrank_static_name libskewrank.a)
if(skewrank_target MATCHES "-windows-")
  set(skewrank_link_name skewrank.dll)
  set(skewrank_shared_name skewrank.dll)
  set(skewrank_import_name libskewrank.dll.a)
  if(skewrank_target MATCHES "-msvc$")
    set(skewrank_import_name skewrank.dll.lib)
    set(skewrank_static_name skewrank.lib)
  endif()
elseif(skewrank_target MATCHES "-apple-")
  set(skewrank_link_name libskewrank.dylib)
  set(skewrank_soname libskewrank.${abi_version}.dylib)
  set(skewrank_shared_name libskewrank.${PROJECT_VERSION}.dylib)
  set(skewrank_load_name @rpath/${skewrank_soname})
  set(skewrank_name_flag -Wl,-install_name,${skewrank_load_name})
else()
  set(skewrank_link_name libskewrank.so)
  set(skewrank_soname libskewrank.so.${abi_version})
  set(skewrank_shared_name libskewrank.so.${PROJECT_VERSION})
  set(skewrank_load_name ${skewrank_soname})
  set(skewrank_name_flag -Wl,-soname,${skewrank_load_name})
endif()
