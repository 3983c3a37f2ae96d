# The butterfly network in ns-3.
cmake_minimum_required(VERSION 3.16...3.31)
project(skewrank_butterfly CXX)

find_package(skewrank REQUIRED)
add_executable(butterfly butterfly.cc)
target_link_libraries(butterfly PRIVATE skewrank::skewrank)

# Debian's package has no working CMake or pkg-config files, so its parts are found by name.
find_path(NS3_INCLUDE_DIR ns3/core-module.h)
target_include_directories(butterfly SYSTEM PRIVATE "${NS3_INCLUDE_DIR}")
foreach(module point-to-point network core)
  find_library(NS3_${module}_LIBRARY ns3-${module})
  target_link_libraries(butterfly PRIVATE "${NS3_${module}_LIBRARY}")
endforeach()

# No one standard suits all: the headers of 3.37 are not valid C++20, and those from 3.43 on need it.
# So take the first that they compile in.
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
set(probe "${CMAKE_CURRENT_BINARY_DIR}/probe.cc")
file(WRITE "${probe}" "#include <ns3/core-module.h>\n#include <ns3/network-module.h>\n")
foreach(standard 17 20 23)
  set_target_properties(butterfly PROPERTIES CXX_STANDARD ${standard})
  try_compile(headers_compile "${CMAKE_CURRENT_BINARY_DIR}" "${probe}" CXX_STANDARD ${standard}
    COMPILE_DEFINITIONS -w CMAKE_FLAGS "-DINCLUDE_DIRECTORIES=${NS3_INCLUDE_DIR}")
  if(headers_compile)
    break()
  endif()
endforeach()
