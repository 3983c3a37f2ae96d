# The C and C++ tests, each against both libraries and under valgrind where there is one, and the
# examples that need nothing else.

enable_language(CXX)
find_package(Threads REQUIRED)
find_program(SKEWRANK_VALGRIND valgrind DOC "Runs the C tests once more, checking their memory")

function(skewrank_add_program name library)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE ${library} Threads::Threads m)
  target_compile_options(${name} PRIVATE -O2 -g -Wall -Wextra -Wpedantic -Werror
                         $<$<COMPILE_LANGUAGE:CXX>:-fno-exceptions>)
  set_target_properties(${name} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF
                                           CXX_STANDARD 11 CXX_EXTENSIONS OFF)
endfunction()

function(skewrank_add_checked_test name program)
  add_test(NAME ${name} COMMAND ${program} ${ARGN})
  if(SKEWRANK_VALGRIND)
    add_test(NAME ${name}_valgrind
             COMMAND "${SKEWRANK_VALGRIND}" --quiet --error-exitcode=1 --leak-check=full
                     $<TARGET_FILE:${program}> ${ARGN})
  endif()
endfunction()

file(GLOB sources CONFIGURE_DEPENDS c_tests/*.c c_tests/*.cpp)
foreach(source IN LISTS sources)
  get_filename_component(name "${source}" NAME_WE)
  skewrank_add_program(skewrank_test_${name} skewrank::skewrank "${source}")
  skewrank_add_program(skewrank_test_${name}_static skewrank::static "${source}")
  skewrank_add_checked_test(${name} skewrank_test_${name})
  add_test(NAME ${name}_static COMMAND skewrank_test_${name}_static)
endforeach()

# These two change their process, so each is run in its own way.
skewrank_add_program(skewrank_test_limits skewrank::skewrank c_tests/process/limits.c)
add_test(NAME limits COMMAND skewrank_test_limits)
skewrank_add_program(skewrank_test_unloading "${CMAKE_DL_LIBS}" c_tests/process/unloading.c)
target_include_directories(skewrank_test_unloading PRIVATE include)
skewrank_add_checked_test(unloading skewrank_test_unloading $<TARGET_FILE:skewrank::skewrank>)

file(GLOB sources CONFIGURE_DEPENDS examples/*.c)
foreach(source IN LISTS sources)
  get_filename_component(name "${source}" NAME_WE)
  skewrank_add_program(skewrank_${name} skewrank::skewrank "${source}")
endforeach()
file(GLOB sources CONFIGURE_DEPENDS examples/simulate/*.c)
skewrank_add_program(skewrank_simulate skewrank::skewrank ${sources})
