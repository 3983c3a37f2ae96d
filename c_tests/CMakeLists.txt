# Tests an installed skewrank, with no Rust:
#
#     cmake -S c_tests -B build/check -DCMAKE_PREFIX_PATH=/opt/skewrank
#     cmake --build build/check
#     cd build/check && ctest
cmake_minimum_required(VERSION 3.16...3.31)
project(skewrank_harness C)

find_package(skewrank REQUIRED)
get_target_property(include_dir skewrank::static INTERFACE_INCLUDE_DIRECTORIES)
file(STRINGS "${include_dir}/skewrank.h" SKEWRANK_PACKETS_ONLY REGEX "^#define SKR_PACKETS_ONLY")

enable_testing()
include(harness.cmake)
