# Finds cargo and the rustc that goes with it. Sets skewrank_rustc and skewrank_rust_host.

# In the source tree, as the build is: there rustup may pick another toolchain than elsewhere.
function(skewrank_ask variable)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
                  OUTPUT_VARIABLE answer OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  set(${variable} "${answer}" PARENT_SCOPE)
endfunction()

set(advice "Install Rust ${skewrank_rust_version} or later, set SKEWRANK_CARGO to its cargo, "
           "or use a binary package of skewrank, which needs no Rust.")
find_program(SKEWRANK_CARGO cargo PATHS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin"
             DOC "The cargo that builds skewrank" NO_CMAKE_FIND_ROOT_PATH)
skewrank_ask(found "${SKEWRANK_CARGO}" --version)
if(NOT found MATCHES "^cargo (([0-9]+\\.[0-9]+)[0-9.]*)")
  message(FATAL_ERROR "skewrank is built with cargo, and no working cargo was found. " ${advice})
elseif(CMAKE_MATCH_1 VERSION_LESS skewrank_rust_version)
  message(FATAL_ERROR "cargo ${CMAKE_MATCH_1} is too old to build skewrank. " ${advice})
endif()
set(cargo_release ${CMAKE_MATCH_2})

# What is found is not cached, so that it follows a change of SKEWRANK_CARGO.
set(SKEWRANK_RUSTC "" CACHE FILEPATH "The rustc for skewrank; if empty, the one of SKEWRANK_CARGO")
set(skewrank_rustc "${SKEWRANK_RUSTC}")
get_filename_component(real_cargo "${SKEWRANK_CARGO}" REALPATH)
foreach(cargo "${SKEWRANK_CARGO}" "${real_cargo}" cargo)
  string(REGEX REPLACE "[^/]+$" rustc candidate "${cargo}")
  skewrank_ask(found "${candidate}" --version)
  if(NOT skewrank_rustc AND found MATCHES "^rustc ${cargo_release}\\.")
    set(skewrank_rustc "${candidate}")
  endif()
endforeach()

skewrank_ask(found "${skewrank_rustc}" --version --verbose)
if(NOT found MATCHES "host: ([^\r\n]+)")
  message(FATAL_ERROR "No working rustc ${cargo_release} was found for ${SKEWRANK_CARGO}. "
                      "Set SKEWRANK_RUSTC to one.")
endif()
set(skewrank_rust_host ${CMAKE_MATCH_1})
