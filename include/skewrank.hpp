// skewrank for C++11: the whole C API, with handles that free themselves. Include this file, and none of
// its parts.
//
// Each method or function is the C function of the same name, and skewrank.h is the manual for both.
// Nothing here throws or allocates: every failure, an undecodable word too, is a return value. To mix
// with C, a handle has get() and release().
#ifndef SKEWRANK_HPP
#define SKEWRANK_HPP

#include "skewrank/packets.hpp"

#ifndef SKR_PACKETS_ONLY
#include "skewrank/codes.hpp"
#endif

#endif
