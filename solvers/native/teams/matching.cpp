#include "teams/matching.hpp"

#include <stdexcept>
#include <utility>

namespace taktline::teams {

constexpr std::int64_t most_steps = 30'000'000;

// A bottleneck assignment: each station joins by the augmenting path whose longest load is least.
std::vector<Member> best_members(const Team& team, const std::vector<Station>& stations,
                                 Station count) {
    if (count > team.places || int(stations.size()) != team.graph.size)
        throw std::invalid_argument("each station needs a member, and each task a station");
    std::vector<std::vector<Duration>> loads(count, std::vector<Duration>(team.members));
    for (int task = 0; task < team.graph.size; ++task)
        for (Member member = 0; member < team.members; ++member) {
            Duration& load = loads.at(stations[task])[member];
            load = std::min(cannot, load + team.times[member][task]);
        }
    const bool greedy = std::int64_t(count) * count * team.members > most_steps;
    std::vector<Member> members(count, -1);
    std::vector<int> free = team.counts;
    for (Station joining = 0; joining < count; ++joining) {
        std::vector<Duration> longest = loads[joining]; // on the best path to each member
        std::vector<Station> reached_from(team.members, joining);
        std::vector<char> settled(team.members);
        for (Member member = 0; greedy && member < team.members; ++member)
            settled[member] = !free[member];
        Member last;
        for (;;) {
            last = -1;
            for (Member member = 0; member < team.members; ++member)
                if (!settled[member] && (last < 0 || longest[member] < longest[last]))
                    last = member;
            if (free[last])
                break;
            settled[last] = true;
            for (Station station = 0; station < joining; ++station)
                for (Member next = 0; members[station] == last && next < team.members; ++next)
                    if (const Duration load = std::max(longest[last], loads[station][next]);
                        load < longest[next])
                        longest[next] = load, reached_from[next] = station;
        }
        --free[last];
        while (last >= 0)
            last = std::exchange(members[reached_from[last]], Member(last));
    }
    return members;
}

} // namespace taktline::teams
