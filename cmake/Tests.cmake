# The C tests, each against both libraries and under valgrind where there is one, and the examples.

find_package(Threads REQUIRED)
find_program(SKEWRANK_VALGRIND valgrind DOC "Runs the C tests once more, checking their memory")

function(skewrank_add_program name source library)
  add_executable(${name} "${source}")
  target_link_libraries(${name} PRIVATE ${library} Threads::Threads m)
  target_compile_options(${name} PRIVATE -O2 -g -Wall -Wextra -Wpedantic -Werror)
  set_target_properties(${name} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
endfunction()

file(GLOB sources CONFIGURE_DEPENDS c_tests/*.c)
foreach(source IN LISTS sources)
  get_filename_component(name "${source}" NAME_WE)
  skewrank_add_program(skewrank_test_${name} "${source}" skewrank::skewrank)
  skewrank_add_program(skewrank_test_${name}_static "${source}" skewrank::static)
  add_test(NAME ${name} COMMAND skewrank_test_${name})
  add_test(NAME ${name}_static COMMAND skewrank_test_${name}_static)
  if(SKEWRANK_VALGRIND)
    add_test(NAME ${name}_valgrind
             COMMAND "${SKEWRANK_VALGRIND}" --quiet --error-exitcode=1 --leak-check=full
                     --show-leak-kinds=all --errors-for-leak-kinds=all
                     $<TARGET_FILE:skewrank_test_${name}>)
  endif()
endforeach()

file(GLOB sources CONFIGURE_DEPENDS examples/*.c)
foreach(source IN LISTS sources)
  get_filename_component(name "${source}" NAME_WE)
  skewrank_add_program(skewrank_${name} "${source}" skewrank::skewrank)
endforeach()
