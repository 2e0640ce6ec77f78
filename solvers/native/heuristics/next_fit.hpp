// The cheapest way to a balance: one pass, in time linear in the size of the problem.
#pragma once

#include <optional>

#include "search/assignment.hpp"

namespace taktline {

// Takes the tasks in their order, the most urgent first, and opens a station whenever one does not
// fit. It ignores moves and any limit on stations. Allowed stations can lead it into a dead end.
// There must be no `together` groups.
std::optional<Assignment> next_fit(const Constraints& constraints, Duration cycle);

} // namespace taktline
