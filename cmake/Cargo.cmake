# Runs cargo inside the build tree, and defines the two targets on what it makes.

set(SKEWRANK_CARGO_PROFILE release CACHE STRING "Cargo profile for skewrank: release or dev")
set(SKEWRANK_CARGO_FLAGS "" CACHE STRING "More arguments for cargo, such as --offline")
set(SKEWRANK_RUSTFLAGS "$ENV{RUSTFLAGS}" CACHE STRING "More arguments for rustc")
set(SKEWRANK_UNWINDER "" CACHE FILEPATH "A libunwind.a for the static library to take in")

# The host's Cargo settings still say where crates come from. Its target, folders, flags and
# optimisation are for its own code, so they are overridden: with lto = "off", for one, decoding is ten
# times slower. The last word on panics wins, even over a profile.
separate_arguments(cargo_flags NATIVE_COMMAND "${SKEWRANK_CARGO_FLAGS}")
separate_arguments(rust_flags UNIX_COMMAND "${SKEWRANK_RUSTFLAGS}")
set(cargo_folder "${PROJECT_BINARY_DIR}/cargo")

# A panic's message names its source file, so these folders would be in the libraries. Line numbers need them.
set(encoded_flags ${rust_flags} -Cpanic=unwind)
if(NOT SKEWRANK_CARGO_PROFILE STREQUAL dev)
  skewrank_ask(rust_root "${skewrank_rustc}" --print sysroot)
  foreach(folder "$ENV{HOME}/.cargo" "$ENV{USERPROFILE}/.cargo" "$ENV{CARGO_HOME}" "${rust_root}"
                 "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" "${cargo_folder}")
    if(IS_DIRECTORY "${folder}")
      list(APPEND encoded_flags "--remap-path-prefix=${folder}=")
    endif()
  endforeach()
endif()
string(ASCII 31 separator)
list(JOIN encoded_flags "${separator}" encoded_flags)

set(cargo "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS --unset=MFLAGS
          "RUSTC=${skewrank_rustc}" "CARGO_ENCODED_RUSTFLAGS=${encoded_flags}"
          CARGO_PROFILE_RELEASE_OPT_LEVEL=3 CARGO_PROFILE_RELEASE_LTO=false
          "${SKEWRANK_CARGO}" rustc --lib --profile "${SKEWRANK_CARGO_PROFILE}"
          --target "${skewrank_target}" --target-dir "${cargo_folder}" ${cargo_flags})
string(REGEX REPLACE "^dev$" debug profile_folder "${SKEWRANK_CARGO_PROFILE}")
set(built "${cargo_folder}/${skewrank_target}/${profile_folder}")

# An empty crate shows whether the target has a shared library, and which system libraries it needs.
set(probe "${PROJECT_BINARY_DIR}/probe")
file(WRITE "${probe}/src/lib.rs" "")
file(READ "${PROJECT_SOURCE_DIR}/Cargo.toml" manifest)
string(REGEX MATCH "\\[profile\\..*" profiles "${manifest}")
file(WRITE "${probe}/Cargo.toml"
     "[package]\nname = \"probe\"\nedition = \"2024\"\n[workspace]\n${profiles}")
execute_process(
  COMMAND ${cargo} --manifest-path "${probe}/Cargo.toml" --color never --crate-type staticlib
          -- --print native-static-libs
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" ERROR_VARIABLE notes OUTPUT_QUIET)
if(NOT notes MATCHES "native-static-libs: ([^\r\n]*)")
  message(FATAL_ERROR "${skewrank_rustc} cannot build an empty library for ${skewrank_target}. "
                      "Is that target installed?\n${notes}")
endif()
separate_arguments(skewrank_system_libraries UNIX_COMMAND "${CMAKE_MATCH_1}")
# The C compiler adds its run time itself, in the form that suits the link, even a fully static one.
list(FILTER skewrank_system_libraries EXCLUDE REGEX "^(-l(gcc|gcc_s|gcc_eh|unwind|c)|/defaultlib:.*)$")

set(ask_rustc "${skewrank_rustc}" --target "${skewrank_target}" ${rust_flags})
skewrank_ask(shared_file ${ask_rustc} --crate-type cdylib --print file-names "${probe}/src/lib.rs")
set(crate_types staticlib,cdylib)
if(NOT shared_file)
  message(STATUS "skewrank: the target has no shared libraries, so skewrank::skewrank is static")
  set(crate_types staticlib)
  set(skewrank_shared_name "")
endif()

set(linker "")
set(link_flags ${skewrank_name_flag})
if(NOT skewrank_target MATCHES "-msvc$" AND NOT DEFINED ENV{${skewrank_linker_variable}}
   AND (CMAKE_CROSSCOMPILING OR NOT skewrank_target STREQUAL skewrank_rust_host))
  set(linker "-Clinker=${skewrank_cc}")
  list(APPEND link_flags ${skewrank_cc_flags})
endif()
list(TRANSFORM link_flags PREPEND -Clink-arg=)

set(skewrank_library_dir "${PROJECT_BINARY_DIR}/lib")
set(skewrank_runtime_dir "${skewrank_library_dir}")
set(skewrank_include_dir "${PROJECT_SOURCE_DIR}/include")
file(MAKE_DIRECTORY "${skewrank_library_dir}")
set(features "")
set(units "")
set(seal_flags ${skewrank_cc_flags})
if(SKEWRANK_PACKETS_ONLY)
  set(features --no-default-features)
  # Each unit has its own copies of inline code. One would be 5% smaller still, but leave a core idle.
  set(units -Ccodegen-units=2)
  list(APPEND seal_flags -DSKR_PACKETS_ONLY)
  # Its header says what it has, so that a call of anything else fails when it is compiled.
  set(skewrank_include_dir "${PROJECT_BINARY_DIR}/include")
  file(READ include/skewrank.h header)
  string(REPLACE "#define SKEWRANK_H\n" "#define SKEWRANK_H\n#define SKR_PACKETS_ONLY 1\n" header "${header}")
  file(GENERATE OUTPUT "${skewrank_include_dir}/skewrank.h" CONTENT "${header}")
  foreach(file skewrank.hpp skewrank/handles.hpp skewrank/packets.hpp)
    configure_file(include/${file} "${skewrank_include_dir}/${file}" COPYONLY)
  endforeach()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS include/skewrank.h)
endif()
set(from_cargo "")
set(libraries "")

# Makes a library of ours from one of cargo's, by a command that takes those two files next.
macro(skewrank_take theirs ours)
  list(APPEND from_cargo "${built}/${theirs}")
  list(APPEND libraries "${skewrank_library_dir}/${ours}")
  add_custom_command(OUTPUT "${skewrank_library_dir}/${ours}" DEPENDS "${built}/${theirs}"
                     COMMAND ${ARGN} "${built}/${theirs}" "${skewrank_library_dir}/${ours}" VERBATIM)
endmacro()

set(copy "${CMAKE_COMMAND}" -E copy)
if(skewrank_shared_name)
  skewrank_take(${skewrank_link_name} ${skewrank_shared_name} ${copy})
endif()
if(skewrank_shared_name AND skewrank_import_name)
  skewrank_take(${skewrank_import_name} ${skewrank_import_name} ${copy})
elseif(skewrank_shared_name)
  file(CREATE_LINK ${skewrank_shared_name} "${skewrank_library_dir}/${skewrank_soname}" SYMBOLIC)
  file(CREATE_LINK ${skewrank_soname} "${skewrank_library_dir}/${skewrank_link_name}" SYMBOLIC)
endif()

set(shared_libraries ${libraries})
if(skewrank_target MATCHES "-msvc$")
  # Microsoft's linker cannot join objects into one, so there is nothing to seal with.
  skewrank_take(${skewrank_static_name} ${skewrank_static_name} ${copy})
else()
  list(TRANSFORM seal_flags REPLACE "^.+$" "'\\0'")
  list(JOIN seal_flags " " c_flags)
  set(tools "CC=${skewrank_cc}" "CFLAGS=${c_flags}")
  if(skewrank_cc STREQUAL CMAKE_C_COMPILER AND CMAKE_OBJCOPY)
    list(APPEND tools "OBJCOPY=${CMAKE_OBJCOPY}" "AR=${CMAKE_AR}" "NM=${CMAKE_NM}")
  endif()
  skewrank_ask(rust_libraries ${ask_rustc} --print target-libdir)
  set(unwinder "${SKEWRANK_UNWINDER}")
  if(NOT unwinder AND NOT skewrank_shared_name AND EXISTS "${rust_libraries}/self-contained/libunwind.a")
    set(unwinder "${rust_libraries}/self-contained/libunwind.a")
  endif()
  if(unwinder)
    # It finds frames through an index, which GCC leaves out of a static program.
    list(APPEND tools "UNWINDER=${unwinder}")
    list(APPEND skewrank_system_libraries -Wl,--eh-frame-hdr)
  endif()
  if(SKEWRANK_CARGO_PROFILE STREQUAL dev)
    list(APPEND tools STRIP_FLAGS=)
  endif()
  skewrank_take(${skewrank_static_name} ${skewrank_static_name}
                "${CMAKE_COMMAND}" -E env ${tools} sh "${PROJECT_SOURCE_DIR}/scripts/seal")
  add_custom_command(OUTPUT "${skewrank_library_dir}/${skewrank_static_name}" APPEND
                     DEPENDS scripts/seal include/skewrank.h)
endif()

# Cargo runs in every build and decides what is out of date.
add_custom_target(skewrank_compile
  COMMAND ${cargo} --locked ${features} --crate-type ${crate_types} -- ${units} ${linker} ${link_flags}
  BYPRODUCTS ${from_cargo}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building skewrank with cargo"
  USES_TERMINAL VERBATIM)
add_custom_target(skewrank_cargo ALL DEPENDS ${shared_libraries})
add_dependencies(skewrank_cargo skewrank_compile)

# Sealing takes more tools, so it is only for a project that links the static library or installs it.
set(always "")
if(SKEWRANK_INSTALL)
  set(always ALL)
endif()
add_custom_target(skewrank_seal ${always} DEPENDS "${skewrank_library_dir}/${skewrank_static_name}")
add_dependencies(skewrank_seal skewrank_compile)

set(skewrank_scope GLOBAL)
include("${CMAKE_CURRENT_LIST_DIR}/skewrankTargets.cmake")
add_dependencies(skewrank::skewrank skewrank_cargo)
add_dependencies(skewrank::static skewrank_seal)
