// A part of skewrank.hpp: statuses, buffers, and handles that free themselves.
#ifndef SKEWRANK_HANDLES_HPP
#define SKEWRANK_HANDLES_HPP

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "../skewrank.h"

#if defined(__cpp_attributes) && __cplusplus >= 201703L
#define SKR_NODISCARD [[nodiscard]]
#else
#define SKR_NODISCARD
#endif

namespace skewrank {

inline const char *version() noexcept { return skr_version(); }
inline const char *simd_level() noexcept { return skr_simd_level(); }

// Why this thread's last failed call failed.
inline const char *last_error() noexcept { return skr_last_error(); }

// How a call went. True if it worked.
class SKR_NODISCARD Status {
public:
    Status(skr_status code) noexcept : code_(code) {}

    explicit operator bool() const noexcept { return code_ == SKR_OK; }
    bool need_more() const noexcept { return code_ == SKR_NEED_MORE; }
    bool undecodable() const noexcept { return code_ == SKR_UNDECODABLE; }
    skr_status code() const noexcept { return code_; }
    const char *name() const noexcept { return skr_status_name(code_); }

private:
    skr_status code_;
};

// A status with a value. After a failure the value is zero, or an empty handle, which is safe to
// use: calls on it fail with SKR_ERR_NULL.
template <class T> struct SKR_NODISCARD Result : Status {
    Result(skr_status code, T result) noexcept : Status(code), value(std::move(result)) {}

    T value;
};

// Memory that the caller owns: an array, anything with data() and size(), or a pointer and a count.
template <class T> struct Span {
    Span() noexcept : data(nullptr), size(0) {}
    Span(T *start, std::size_t count) noexcept : data(start), size(count) {}
    template <std::size_t N> Span(T (&array)[N]) noexcept : data(array), size(N) {}
    template <class Container, class = typename std::enable_if<std::is_convertible<
                                   decltype(std::declval<Container &>().data()), T *>::value>::type>
    Span(Container &&items) noexcept : data(items.data()), size(items.size()) {}

    T *data;
    std::size_t size;
};

using Input = Span<const std::uint8_t>;
using Output = Span<std::uint8_t>;
using Shift = Span<const std::int32_t>;

// Owns a C handle. It can be moved, and not copied.
template <class Raw, void (*Free)(Raw *)> class Handle {
public:
    using raw_type = Raw;

    Handle() noexcept : raw_(nullptr) {}
    explicit Handle(Raw *owned) noexcept : raw_(owned) {}
    Handle(Handle &&other) noexcept : raw_(other.release()) {}
    Handle &operator=(Handle &&other) noexcept {
        Handle taken(other.release());
        std::swap(raw_, taken.raw_);
        return *this;
    }
    ~Handle() { Free(raw_); }

    explicit operator bool() const noexcept { return raw_ != nullptr; }
    Raw *get() noexcept { return raw_; }
    const Raw *get() const noexcept { return raw_; }
    // Gives up ownership.
    Raw *release() noexcept {
        Raw *owned = raw_;
        raw_ = nullptr;
        return owned;
    }

private:
    // Nothing else, so that an array of handles is an array of pointers to C.
    Raw *raw_;
};

// Calls any C constructor, whose last argument is left out, and wraps the handle in a T.
template <class T, class Function, class... Arguments>
Result<T> make(Function constructor, Arguments... arguments) noexcept {
    typename T::raw_type *raw = nullptr;
    skr_status code = constructor(arguments..., &raw);
    return {code, T(raw)};
}

// Calls any C function whose last argument, left out, is where it puts a T.
template <class T, class Function, class... Arguments>
Result<T> query(Function function, Arguments... arguments) noexcept {
    T value = T();
    skr_status code = function(arguments..., &value);
    return {code, value};
}

} // namespace skewrank

#undef SKR_NODISCARD

#endif
