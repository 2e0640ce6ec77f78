#include "teams/next_fit.hpp"

#include "model/station_usage.hpp"

namespace taktline::teams {

std::optional<Staffing> next_fit(const Team& team, Target target) {
    Staffing staffing;
    std::vector<int> free = team.counts;
    for (int first = 0; first < team.graph.size; first = int(staffing.stations.size())) {
        const auto station = Station(staffing.members.size());
        StationUsage usage(team.constraints);
        int end = first; // of the longest run so far, whose tasks are in `usage`
        Member chosen = -1;
        for (Member member = 0; member < team.members; ++member) {
            Duration load = 0;
            for (int task = first; free[member] && task < team.graph.size; ++task) {
                if ((load += team.times[member][task]) > target.cycle_time)
                    break;
                if (task == end) {
                    if (!usage.accepts(Task(task)))
                        break;
                    usage.add(Task(end++));
                    chosen = member;
                }
            }
        }
        if (chosen < 0 || station >= target.stations || team.constraints.positional)
            return std::nullopt;
        --free[chosen];
        staffing.members.push_back(chosen);
        staffing.stations.resize(end, station);
    }
    return staffing;
}

} // namespace taktline::teams
