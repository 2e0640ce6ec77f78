// Who should staff stations whose tasks are given.
#pragma once

#include "teams/team.hpp"

namespace taktline::teams {

// The members, one for each of `count` stations, with whom the longest load is shortest. Where
// nobody can do all of a station's tasks, somebody gets it all the same. On a line of very many
// stations, each in turn just takes the best member who is still free.
std::vector<Member> best_members(const Team& team, const std::vector<Station>& stations,
                                 Station count);

} // namespace taktline::teams
