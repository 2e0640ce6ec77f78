// The cheapest balance: tasks go to stations in the order of their numbers.
#pragma once

#include <optional>

#include "teams/team.hpp"

namespace taktline::teams {

// Each station gets the free member who can take the longest run of the next tasks. It finds
// nothing on a line whose station numbers matter.
std::optional<Staffing> next_fit(const Team& team, Target target);

} // namespace taktline::teams
