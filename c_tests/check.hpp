// What the tests of the C++ header share. They are built with -fno-exceptions.
#ifndef CHECK_HPP
#define CHECK_HPP

#include <skewrank.hpp>

#include <vector>

#include "check.h"

using namespace skewrank;
using Bytes = std::vector<std::uint8_t>;

template <class T> T must(Result<T> result) {
    CHECK(result.code() == SKR_OK);
    return std::move(result.value);
}

inline void must(Status status) { CHECK(status.code() == SKR_OK); }

#endif
