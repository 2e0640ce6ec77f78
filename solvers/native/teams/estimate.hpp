// How much of the stations that are left a partial balance still needs.
#pragma once

#include "teams/conflicts.hpp"

namespace taktline::teams {

// The relaxation with the conflicts on top. One serves a whole search.
struct Estimate {
    Estimate(const Team& team, Duration cycle_time)
        : team(team), relaxation(team, cycle_time), conflicts(team, relaxation) {}
    Estimate(const Estimate&) = delete;

    // Sets `prices`, `conflicts` and `worth` for these rates, and returns the demand.
    double at(const Word* state, Station stations, const float* rates, double enough, Work& work) {
        worth = relaxation.price(state, stations, rates, prices, work);
        double price = 0;
        for_each(state, team.graph.words, [&](Task task) { price += prices.lowest[task]; });
        return (price + conflicts.find(state, rates, prices, enough * worth - price, work)) / worth;
    }

    // The demand after improving the rates. Above `most_demand`, the state cannot be completed.
    double improving(const Word* state, Station stations, float* rates, Ascent ascent, Work& work) {
        const double demand = relaxation.demand(state, stations, rates, ascent, most_demand, work);
        return demand > most_demand ? demand : at(state, stations, rates, most_demand, work);
    }

    // The same for a whole line. It sets the rates.
    double of_line(Station stations, std::vector<float>& rates, Work& work) {
        const std::vector<Word> state = team.first_state();
        rates.assign(team.members, 1);
        const double demand = relaxation.settle(state.data(), stations, rates.data(), work);
        return demand > most_demand ? demand
                                    : at(state.data(), stations, rates.data(), most_demand, work);
    }

    const Team& team;
    Relaxation relaxation;
    Conflicts conflicts;
    Prices prices;
    double worth = 0;
};

inline bool is_refuted(const Team& team, Target target) {
    Work work = 0;
    std::vector<float> rates;
    return Estimate(team, target.cycle_time)
               .of_line(team.within_reach(target).stations, rates, work) > most_demand;
}

} // namespace taktline::teams
