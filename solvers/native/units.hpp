// The quantities that the kernels compute with.
#pragma once

#include <cstdint>

namespace taktline {

// A task is an index and nothing else: it takes no part in arithmetic, and no station number or
// duration converts to it by accident.
enum Task : std::int32_t {};

using Station = std::int32_t;  // a station's number from 0, or a count of stations
using Duration = std::int64_t; // the sum of all task times stays below 2^60
using Cost = std::int64_t;
using Weight = std::int64_t;
using Work = std::int64_t; // effort, counted rather than timed; a unit is about a nanosecond

constexpr std::int64_t ceil_div(std::int64_t amount, std::int64_t each) {
    return amount / each + (amount % each > 0);
}

} // namespace taktline
