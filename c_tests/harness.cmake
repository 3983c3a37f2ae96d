# Adds a test for each file of this folder: against both libraries, and under valgrind where there is one. The build of
# skewrank includes this file, and so does the project beside it, which tests an installed copy.

get_filename_component(skewrank_checkout "${CMAKE_CURRENT_LIST_DIR}" DIRECTORY)
include(CheckLanguage)
check_language(CXX)
if(CMAKE_CXX_COMPILER)
  enable_language(CXX)
endif()
find_package(Threads REQUIRED)
if(NOT CMAKE_CROSSCOMPILING)
  find_program(SKEWRANK_VALGRIND valgrind DOC "Runs the C tests once more, checking their memory")
endif()

function(skewrank_add_program name library)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE ${library} Threads::Threads m)
  target_compile_options(${name} PRIVATE -O2 -g -Wall -Wextra -Wpedantic -Werror
                         $<$<COMPILE_LANGUAGE:CXX>:-fno-exceptions>)
  set_target_properties(${name} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF
                                           CXX_STANDARD 11 CXX_EXTENSIONS OFF)
endfunction()

# The files that match, and that this build has the compiler and the calls for. All but the packet calls start from a field.
function(skewrank_sources variable)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  if(NOT CMAKE_CXX_COMPILER)
    list(FILTER sources EXCLUDE REGEX "cpp$")
  endif()
  foreach(source IN LISTS sources)
    file(STRINGS "${source}" fields REGEX "skr_field|Field::|known_answers.h")
    file(STRINGS "${source}" adapts REGEX SKR_PACKETS_ONLY)
    if(SKEWRANK_PACKETS_ONLY AND fields AND NOT adapts)
      list(REMOVE_ITEM sources "${source}")
    endif()
  endforeach()
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

function(skewrank_add_test name)
  add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY "${skewrank_checkout}")
  set_tests_properties(${name} PROPERTIES TIMEOUT 600)
endfunction()

function(skewrank_add_checked_test name program)
  skewrank_add_test(${name} ${program} ${ARGN})
  if(SKEWRANK_VALGRIND)
    skewrank_add_test(${name}_valgrind "${SKEWRANK_VALGRIND}" --quiet --error-exitcode=1
                      --leak-check=full $<TARGET_FILE:${program}> ${ARGN})
  endif()
endfunction()

skewrank_sources(sources "${CMAKE_CURRENT_LIST_DIR}/*.c" "${CMAKE_CURRENT_LIST_DIR}/*.cpp")
foreach(source IN LISTS sources)
  get_filename_component(name "${source}" NAME_WE)
  skewrank_add_program(skewrank_test_${name} skewrank::skewrank "${source}")
  skewrank_add_program(skewrank_test_${name}_static skewrank::static "${source}")
  skewrank_add_checked_test(${name} skewrank_test_${name})
  skewrank_add_test(${name}_static skewrank_test_${name}_static)
endforeach()
