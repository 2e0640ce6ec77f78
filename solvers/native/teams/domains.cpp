#include "teams/domains.hpp"

namespace taktline::teams {

Domains::Domains(const Team& team)
    : team_(&team), earlier_(team.members), later_(team.members), loads_(team.members),
      upstream_(team.graph.size), reaching_(team.graph.size), closed_(team.graph.size),
      span_(std::size_t(team.graph.size) * team.members) {
    for (int task = 0; task < team.graph.size; ++task)
        for (Member member = 0; member < team.members; ++member)
            times_.push_back(team.times[member][task]);
}

[[gnu::always_inline]] inline bool Domains::read_assigned(const std::vector<Members>& domains,
                                                          Target target) {
    const Graph& graph = team_->graph;
    std::ranges::fill(earlier_, 0);
    std::ranges::fill(later_, 0);
    std::ranges::fill(loads_, Duration());
    used_ = 0;
    for (int task = 0; task < graph.size; ++task) {
        Members upstream = 0;
        for (Task before : graph.before[front][task])
            upstream |= upstream_[before];
        if (is_single(domains[task])) {
            const Member member = std::countr_zero(domains[task]);
            earlier_[member] |= upstream & ~only(member);
            if ((loads_[member] += times_[task * team_->members + member]) > target.cycle_time)
                return false;
            upstream |= only(member);
        }
        used_ |= upstream_[task] = upstream;
    }
    for_members(used_, [&](Member middle) {
        const Members first = earlier_[middle];
        for (Members& earlier : earlier_)
            earlier |= -(earlier >> middle & 1) & first;
    });
    Members cyclic = 0;
    for_members(used_, [&](Member member) {
        cyclic |= earlier_[member] & only(member);
        for_members(earlier_[member], [&](Member other) { later_[other] |= only(member); });
    });
    return !cyclic && std::popcount(used_) <= target.stations;
}

bool Domains::keep_to_rules(std::vector<Members>& domains, bool& assigned, Work& work) {
    usage_.assign(team_->members, StationUsage(team_->constraints));
    for (int task = 0; task < team_->graph.size; ++task)
        if (is_single(domains[task]))
            usage_[std::countr_zero(domains[task])].add(Task(task));
    if (!std::ranges::all_of(usage_, [](const StationUsage& usage) { return usage.accepts(); }))
        return false;
    for (int task = 0; task < team_->graph.size; ++task) {
        if (is_single(domains[task]))
            continue;
        for_members(domains[task], [&](Member member) {
            if (!usage_[member].accepts(Task(task)))
                domains[task] &= ~only(member);
            work += 10;
        });
        if (!domains[task])
            return false;
        assigned |= is_single(domains[task]);
    }
    return true;
}

// A task cannot go to a member who comes before all who may do a task before it. A member who has
// an earlier task must be able to take all that lies between as well.
template <Side side>
[[gnu::always_inline]] inline bool Domains::pass(std::vector<Members>& domains, Target target,
                                                 bool& assigned, Work& work) {
    const Graph& graph = team_->graph;
    const int members = team_->members;
    const Members* passed = (side == front ? earlier_ : later_).data();
    const Members staff = std::popcount(used_) < target.stations ? ~Members{0} : used_;
    for (int step = 0; step < graph.size; ++step) {
        const int task = side == front ? step : graph.size - 1 - step;
        Members closed = 0, reaching = 0;
        for (Task before : graph.before[side][task]) {
            closed |= closed_[before];
            reaching |= reaching_[before];
        }
        Members domain = domains[task] & staff & ~closed;
        if (!domain)
            return false;
        if (is_single(domains[task])) {
            span_[task * members + std::countr_zero(domain)] = 0;
            reaching |= domain;
        } else {
            if (const Members around = reaching & upstream_[task]; side == back && around)
                domain &= is_single(around) ? around : 0;
            for_members(side == front ? domain : domain & reaching, [&](Member member) {
                Duration span = 0;
                if (reaching & only(member))
                    for (Task before : graph.before[side][task])
                        if (reaching_[before] & only(member))
                            span = std::max(span, span_[before * members + member]);
                span_[task * members + member] = span += times_[task * members + member];
                domain &= ~(Members(loads_[member] + span > target.cycle_time) << member);
                work += 3;
            });
            if (!domain)
                return false;
            assigned |= is_single(domain);
            domains[task] = domain;
        }
        closed |= reaching & ~domain;
        Members common = ~Members{0};
        for (Members rest = domain; rest && common & ~closed; rest &= rest - 1)
            common &= passed[std::countr_zero(rest)];
        closed_[task] = closed | common;
        reaching_[task] = reaching;
    }
    return true;
}

TAKTLINE_HOT bool Domains::narrow(std::vector<Members>& domains, Target target, Work& work) {
    for (bool assigned = true; assigned;) {
        assigned = false;
        work += 25 * team_->graph.size + team_->members * team_->members;
        if (!read_assigned(domains, target))
            return false;
        if (team_->constraints.restricted && !keep_to_rules(domains, assigned, work))
            return false;
        if (!pass<front>(domains, target, assigned, work) ||
            !pass<back>(domains, target, assigned, work))
            return false;
    }
    return true;
}

} // namespace taktline::teams
