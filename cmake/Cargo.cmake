# Runs cargo inside the build tree, and defines the two targets on what it makes.

set(SKEWRANK_CARGO_PROFILE release CACHE STRING "Cargo profile for skewrank: release or dev")
set(SKEWRANK_RUST_TARGET "" CACHE STRING "Rust target triple, when cross-compiling skewrank")

set(advice "Install Rust ${skewrank_rust_version} or later, set SKEWRANK_CARGO to its cargo, "
           "or use a binary package of skewrank, which needs no Rust.")
find_program(SKEWRANK_CARGO cargo PATHS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin"
             DOC "The cargo that builds skewrank")
execute_process(COMMAND "${SKEWRANK_CARGO}" --version OUTPUT_VARIABLE found ERROR_QUIET)
if(NOT found MATCHES "^cargo ([0-9.]+)")
  message(FATAL_ERROR "skewrank is built with cargo, and no working cargo was found. " ${advice})
elseif(CMAKE_MATCH_1 VERSION_LESS skewrank_rust_version)
  message(FATAL_ERROR "cargo ${CMAKE_MATCH_1} is too old to build skewrank. " ${advice})
endif()
get_filename_component(cargo_folder "${SKEWRANK_CARGO}" DIRECTORY)
find_program(SKEWRANK_RUSTC rustc HINTS "${cargo_folder}" DOC "The rustc that goes with that cargo")

# A release only ever adds to the ABI, so this stays as it is.
set(skewrank_abi_version 0)
set(skewrank_static_name libskewrank.a)
if(WIN32)
  message(FATAL_ERROR "skewrank's CMake build does not support Windows; build it with cargo.")
elseif(APPLE)
  set(skewrank_link_name libskewrank.dylib)
  set(skewrank_soname libskewrank.${skewrank_abi_version}.dylib)
  set(skewrank_shared_name libskewrank.${PROJECT_VERSION}.dylib)
  set(skewrank_load_name @rpath/${skewrank_soname})
  set(name_flag -Wl,-install_name,${skewrank_load_name})
else()
  set(skewrank_link_name libskewrank.so)
  set(skewrank_soname libskewrank.so.${skewrank_abi_version})
  set(skewrank_shared_name libskewrank.so.${PROJECT_VERSION})
  set(skewrank_load_name ${skewrank_soname})
  set(name_flag -Wl,-soname,${skewrank_load_name})
endif()

set(cargo_output "${PROJECT_BINARY_DIR}/cargo")
set(target_flags "")
if(SKEWRANK_RUST_TARGET)
  set(target_flags --target "${SKEWRANK_RUST_TARGET}")
  string(APPEND cargo_output "/${SKEWRANK_RUST_TARGET}")
endif()
string(REGEX REPLACE "^dev$" debug profile_folder "${SKEWRANK_CARGO_PROFILE}")
string(APPEND cargo_output "/${profile_folder}")

# The system libraries that Rust's standard library needs: rustc names them for an empty crate.
file(WRITE "${PROJECT_BINARY_DIR}/empty.rs" "")
execute_process(
  COMMAND "${SKEWRANK_RUSTC}" ${target_flags} --crate-type staticlib --print native-static-libs
          --color never empty.rs
  WORKING_DIRECTORY "${PROJECT_BINARY_DIR}" ERROR_VARIABLE notes)
file(REMOVE "${PROJECT_BINARY_DIR}/empty.rs" "${PROJECT_BINARY_DIR}/libempty.a")
if(NOT notes MATCHES "native-static-libs: ([^\n]*)")
  message(FATAL_ERROR "${SKEWRANK_RUSTC} could not build an empty library:\n${notes}")
endif()
separate_arguments(skewrank_system_libraries UNIX_COMMAND "${CMAKE_MATCH_1}")
# The C compiler adds these two itself, in the form that suits the link, even a fully static one.
list(REMOVE_ITEM skewrank_system_libraries -lgcc_s -lc)

# Cargo runs in every build and decides what is out of date. Its results are copied only when they
# differ, so that nothing is linked again without need.
set(skewrank_library_dir "${PROJECT_BINARY_DIR}/lib")
set(skewrank_include_dir "${PROJECT_SOURCE_DIR}/include")
file(MAKE_DIRECTORY "${skewrank_library_dir}")
file(CREATE_LINK ${skewrank_shared_name} "${skewrank_library_dir}/${skewrank_soname}" SYMBOLIC)
file(CREATE_LINK ${skewrank_soname} "${skewrank_library_dir}/${skewrank_link_name}" SYMBOLIC)
add_custom_target(skewrank_cargo ALL
  COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS "RUSTC=${SKEWRANK_RUSTC}"
          "SKEWRANK_SHARED_LINK_FLAG=${name_flag}"
          "${SKEWRANK_CARGO}" build --lib --locked --profile "${SKEWRANK_CARGO_PROFILE}"
          ${target_flags} --target-dir "${PROJECT_BINARY_DIR}/cargo"
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${cargo_output}/${skewrank_link_name}"
          "${skewrank_library_dir}/${skewrank_shared_name}"
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${cargo_output}/${skewrank_static_name}"
          "${skewrank_library_dir}/${skewrank_static_name}"
  BYPRODUCTS "${skewrank_library_dir}/${skewrank_shared_name}"
             "${skewrank_library_dir}/${skewrank_static_name}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building skewrank with cargo"
  USES_TERMINAL VERBATIM)

set(skewrank_scope GLOBAL)
include("${CMAKE_CURRENT_LIST_DIR}/skewrankTargets.cmake")
add_dependencies(skewrank::skewrank skewrank_cargo)
add_dependencies(skewrank::static skewrank_cargo)
