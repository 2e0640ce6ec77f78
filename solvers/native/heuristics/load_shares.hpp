// How often each task is in a load that is drawn at random, precedences aside.
#pragma once

#include <vector>

#include "model/units.hpp"

namespace taktline {

// A set of tasks that fits the cycle time is drawn with a chance in proportion to the product of
// its tasks' `odds`, and of `idle_odds` for each unit of its idle time. The result is empty if no
// set has a chance that a double can hold. It takes time and memory for tasks times `cycle`.
std::vector<double> load_shares(const std::vector<Duration>& times, Duration cycle,
                                const std::vector<double>& odds, double idle_odds);

} // namespace taktline
