// Arrays cross by the buffer protocol, so one build serves every version of numpy.
#pragma once

#include <pybind11/pybind11.h>

#include <algorithm>
#include <string>
#include <type_traits>
#include <vector>

namespace ionosim {

template <typename T>
pybind11::buffer_info contiguous(const pybind11::buffer& buffer, bool writable = false) {
    pybind11::buffer_info info = buffer.request(writable);
    if (info.ndim != 1 || info.itemsize != sizeof(T) ||
        (info.size > 1 && info.strides[0] != sizeof(T))) {
        throw pybind11::value_error(
            "the engine needs contiguous one-dimensional arrays of its own type");
    }
    return info;
}

template <typename T>
std::vector<T> to_vector(const pybind11::buffer& buffer) {
    const pybind11::buffer_info info = contiguous<T>(buffer);
    const auto* first = static_cast<const T*>(info.ptr);
    return {first, first + info.size};
}

template <typename T>
pybind11::bytes to_bytes(const T* values, std::size_t count) {
    static_assert(std::is_trivially_copyable_v<T>);
    return {reinterpret_cast<const char*>(values), count * sizeof(T)};
}

template <typename T>
std::vector<T> from_bytes(const std::string& bytes) {
    std::vector<T> values(bytes.size() / sizeof(T));
    std::copy_n(bytes.data(), values.size() * sizeof(T), reinterpret_cast<char*>(values.data()));
    return values;
}

}  // namespace ionosim
