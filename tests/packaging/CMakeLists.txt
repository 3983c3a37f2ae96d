# A user's project. tests/packaging/run copies it out of the checkout and builds it by each ROUTE.
cmake_minimum_required(VERSION 3.16)
project(app C CXX)

if(ROUTE STREQUAL "find_package")
  find_package(skewrank 0.1 REQUIRED)
elseif(ROUTE STREQUAL "add_subdirectory")
  add_subdirectory(third_party/skewrank)
elseif(ROUTE STREQUAL "FetchContent")
  include(FetchContent)
  FetchContent_Declare(skewrank GIT_REPOSITORY "${SKEWRANK_GIT_URL}" GIT_TAG "${SKEWRANK_COMMIT}")
  FetchContent_MakeAvailable(skewrank)
endif()

add_executable(app quick_start.c)
target_link_libraries(app PRIVATE skewrank::skewrank)

add_executable(app_static quick_start.c)
target_link_libraries(app_static PRIVATE skewrank::static)

add_executable(app_cpp cpp_packets.cpp)
target_link_libraries(app_cpp PRIVATE skewrank::skewrank)

enable_testing()
