// Parallel operators pool their variances, but a limit on the station keeps their loads small.
#pragma once

#include "bounds/measures.hpp"
#include "model/constraints.hpp"

namespace taktline {

// A load takes at most all of its station's time, and at most all of the resource, and so at most
// 1 of any mix of the two. Each task weighs its part of that mix times the station's operators,
// for the number of operators at which that is least. This is the measure of the best mix.
Measure pooling_measure(const Constraints& constraints, Duration cycle, const Resource& resource);

} // namespace taktline
