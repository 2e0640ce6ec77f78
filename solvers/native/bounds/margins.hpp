// Linear lower estimates of a station's safety margin, which is the root of a sum.
#pragma once

#include "model/constraints.hpp"

namespace taktline {

// No load that keeps to `time` has a larger margin.
double largest_margin(const Constraints& constraints, Duration time);

// Between two margins the root lies above its chord. So a load whose margin is from `low` to
// `high` takes at least `fixed` plus the sum of its `times`.
struct Chord {
    Chord(const Constraints& constraints, double low, double high);

    std::vector<Duration> times;
    Duration fixed = 0;
};

// For each task, the room that surely takes it, as measured in the times of the chord from 0 to
// `largest`, which is the `largest_margin` for `time`.
std::vector<Duration> sure_rooms(const Constraints& constraints, Duration time, double largest);

// Whether no load takes longer, margin included, with `weak` in place of `strong`.
bool is_steadier(const Constraints& constraints, Task weak, Task strong);

} // namespace taktline
