// What whole tasks add to an estimate: they seldom fill a station exactly.
//
// A balance pays, beyond the lowest prices and the conflicts, for each member's idle time and for
// each task that goes to a dearer member. A part of each task's regret is charged to its cheapest
// member if they do not take it, and the rest to the member who does. Each member's least loss is
// then a knapsack problem of its own, and the losses add up.
#pragma once

#include "teams/domains.hpp"
#include "teams/estimate.hpp"

namespace taktline::teams {

class IdleTime {
  public:
    static constexpr float part_of_regret = 0.4f; // for the cheapest member

    explicit IdleTime(const Team& team) : items_(team.members), losses_(team.members) {}

    // The sum of the losses. `narrowed` and `estimate` must have been applied to these domains.
    // It stops at `enough`.
    double loss(const std::vector<Members>& domains, const Domains& narrowed,
                const Estimate& estimate, const float* rates, Target target, double enough,
                Work& work);
    double loss_of(Member member) const { return losses_[member]; }

  private:
    struct Item {
        int width;
        float value;
    };

    std::vector<std::vector<Item>> items_; // by member
    std::vector<double> losses_;
    std::vector<double>
        absences_; // what each member without a task would lose more with no station
};

} // namespace taktline::teams
