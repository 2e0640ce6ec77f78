// The pairs of tasks that one operator could do.
#pragma once

#include "bounds/feasibility.hpp"
#include "scheduled/line.hpp"

namespace taktline::scheduled {

// Tells the bin-packing relaxation of a line which tasks could share an operator. `packing` must
// be of the line's constraints, untightened.
void find_partners(const Line& line, Feasibility& packing);

} // namespace taktline::scheduled
