# The butterfly network in ns-3.
cmake_minimum_required(VERSION 3.16...3.31)
project(skewrank_butterfly CXX)

find_package(skewrank REQUIRED)
add_executable(butterfly butterfly.cc)
# ns-3's headers need C++20 from 3.43 on, and it raises that from time to time.
if(cxx_std_23 IN_LIST CMAKE_CXX_COMPILE_FEATURES)
  target_compile_features(butterfly PRIVATE cxx_std_23)
else()
  target_compile_features(butterfly PRIVATE cxx_std_20)
endif()
target_link_libraries(butterfly PRIVATE skewrank::skewrank)

# Debian's package has no working CMake or pkg-config files, so its parts are found by name.
find_path(NS3_INCLUDE_DIR ns3/core-module.h)
target_include_directories(butterfly SYSTEM PRIVATE "${NS3_INCLUDE_DIR}")
foreach(module point-to-point network core)
  find_library(NS3_${module}_LIBRARY ns3-${module})
  target_link_libraries(butterfly PRIVATE "${NS3_${module}_LIBRARY}")
endforeach()
