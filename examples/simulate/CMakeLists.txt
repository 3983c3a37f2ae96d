# The Monte-Carlo simulator. It uses MPI if there is one, unless -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON.
cmake_minimum_required(VERSION 3.16...3.31)
project(skewrank_simulate C)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(skewrank REQUIRED)
find_package(MPI COMPONENTS C)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(simulate ${sources})
target_link_libraries(simulate PRIVATE skewrank::skewrank m)
if(MPI_C_FOUND)
  target_compile_definitions(simulate PRIVATE SIMULATE_WITH_MPI)
  target_link_libraries(simulate PRIVATE MPI::MPI_C)
endif()
