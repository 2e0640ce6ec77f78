// What is known about the balances with one number of stations.
#pragma once

#include "equipment/price_pool.hpp"
#include "equipment/relaxation.hpp"

namespace taktline::equipment {

// What all branches of a line share. Only one branch or sweep may be at work on it at a time.
struct Pricing {
    Pricing(const Constraints& constraints, Duration cycle) : line(constraints, cycle) {}
    Pricing(const Pricing&) = delete;

    Line line;
    Relaxation relaxation{line};
    PricePool pool{line};
    double credit = 0; // the work that may go into new prices for the pool
};

// Of all optimal balances, take those with the fewest stations. All bounds of a branch and of its
// sweeps are about these, and so hold only if they have its number of stations. The least bound of
// all branches holds for the line. No dominance rule can empty a station of such a balance.
class Branch {
  public:
    // Only balances that cost at most `target` are wanted. The first prices must be valid.
    Branch(Pricing& shared, Station count, const Prices& first, Cost target);

    // Starts the relaxation of the whole line, with `spare` stations fewer.
    void start_relaxation(double spare);
    // Starts the relaxation of what the crowd has left, which gives the branch new duals.
    void start_refinement();
    // Works on either for about `budget`, which replaces the newest duals. Returns the work done.
    Work relax(Work budget);
    bool relaxed() const { return pricing.relaxation.finished(); }

    void tighten(Cost target);
    Cost target() const { return target_; }
    Weight ceiling() const { return ceiling_; } // the worth of the target

    // Every balance within the target is worth at least this.
    void raise(Weight estimate) { least_ = std::max(least_, estimate); }
    // It is so by the reduced cost of its `count` stations at one end, under the newest duals.
    void raise_end(Side side, Station count, Weight estimate);
    // The *crowd* is the level that was most short of width. These are its states and stations.
    void note_crowd(Station count, const std::vector<State>& states);

    const std::deque<Duals>& duals() const { return duals_; } // the newest first
    const Prices& prices() const { return duals_.front().prices; }
    Cost bound() const;
    // The bound that the prices alone give, which holds for any number of stations.
    Cost bound_for(Station count) const;

    Pricing& pricing;
    const Station stations;

  private:
    Duals new_duals(const Prices& prices) const;

    Cost target_;
    Weight ceiling_;
    Weight least_ = 0;
    std::deque<Duals> duals_;
    Station crowd_stations_ = 0;
    std::vector<double> crowd_left_; // by task: the part of the crowd that has yet to do it
};

} // namespace taktline::equipment
