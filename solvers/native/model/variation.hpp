// Task times that vary, and what that means for a station's time.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "model/units.hpp"

namespace taktline {

// A station's load plus the root of its summed variances keeps to its time. The variances hold
// the safety factor, and count in the square of a unit of which a `Duration` has `scale`.
struct Variation {
    static constexpr double safety = 1e-9; // far above the error of any floating-point result here

    bool fits(Duration load, Wide variance, Duration time) const {
        const Wide room = std::min<Wide>(Wide((time - load).value) * scale, INT64_MAX);
        return room >= 0 && room * room >= variance;
    }

    double margin(Wide variance) const {
        const double high = double(std::int64_t(variance >> 62)) * 0x1p62;
        return std::sqrt(high + double(std::int64_t(variance) & INT64_MAX >> 1)) / double(scale);
    }

    // The part of a station's `time` that some tasks take if the rest of it is filled with tasks
    // just like them, rounded down. That is the least they can take: as a function of load and
    // variance it is concave and grows in proportion, so a load takes at least the sum of its
    // parts. The difference is what mixing steady and unsteady tasks wastes.
    Duration effective_time(Duration load, Wide variance, Duration time) const {
        const double spread = margin(variance), whole = double(time);
        const double root = spread + std::sqrt(spread * spread + 4 * double(load) * whole);
        const double taken = std::min(root * root / (4 * whole) * (1 - safety), whole + 2);
        return std::max(load, Duration(std::int64_t(taken)));
    }

    // Whether no load takes longer, margin included, with a task that saves so much time in place
    // of another. The margin changes most in a load that has no other variance.
    bool is_no_worse(Duration saved, Wide variance, Wide replaced) const {
        return saved >= 0 && (variance <= replaced ||
                              margin(variance) * (1 + safety) <= double(saved) + margin(replaced));
    }

    std::vector<Wide> variances; // by task; empty if times do not vary
    std::int64_t scale = 1;
};

} // namespace taktline
