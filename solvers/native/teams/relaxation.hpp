// The relaxation that shares out the unassigned tasks among the free members, in any order and
// in fractions.
//
// Give an hour of each member a rate, and each task the price of its cheapest member. In any
// balance, the tasks cost no more than the members' full stations are worth. This holds for all
// positive rates, so the search for good ones cannot make the bound wrong.
#pragma once

#include "teams/team.hpp"

namespace taktline::teams {

// The loops over tasks and over room take so many numbers at a time.
constexpr int lanes = 8;
using Floats = float __attribute__((vector_size(4 * lanes)));

// Covers the rounding of single precision: a demand counts as too high only beyond this.
constexpr double most_demand = 1 + 1e-5;

// How to improve rates: the rounds, and the first step as a part of a rate.
struct Ascent {
    int rounds;
    float step;
};

// What the unassigned tasks cost, in cycle times. Infinity stands for "nobody".
struct Prices {
    std::vector<float> lowest, second; // with the cheapest member, and with the next
    std::vector<Member> cheapest;
};

class Relaxation {
  public:
    Relaxation(const Team& team, Duration cycle_time);

    // The price of the unassigned tasks over the worth of the stations left, after some rounds of
    // subgradient ascent on `rates`. It leaves the best rates there, and stops at `enough`.
    double demand(const Word* state, Station stations, float* rates, Ascent ascent, double enough,
                  Work& work);

    // Sets the prices at these rates, and returns what the stations left are worth.
    double price(const Word* state, Station stations, const float* rates, Prices& prices,
                 Work& work);

    // As `demand`, from rates that may be far off.
    double settle(const Word* state, Station stations, float* rates, Work& work);
    float share(Member member, Task task) const {
        return shares_[std::size_t(member) * stride_ + task];
    }
    // Takes a task from a member, or gives it back.
    void allow(Member member, Task task, bool allowed);
    std::size_t bytes() const { return sizeof(float) * shares_.size(); }

  private:
    void list_free(const Word* state);
    double worth(Station stations, const float* rates) const;
    template <bool with_second> void find_cheapest(const Word* state, const float* rates);

    const Team& team_;
    Duration cycle_time_;
    double share_of_one_;
    int stride_;
    std::int32_t member_mask_;
    std::vector<float> shares_; // of the cycle time, by member and task; infinite above 1
    std::vector<Member> free_;
    std::vector<int> free_counts_;
    int free_places_ = 0;
    std::vector<std::int32_t> lowest_, second_;
    std::vector<float> trial_;
    std::vector<double> spent_;
};

} // namespace taktline::teams
