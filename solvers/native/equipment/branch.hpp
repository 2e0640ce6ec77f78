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

    // Starts the relaxation, in which there may be `spare` stations fewer. Not after a sweep.
    void start_relaxation(double spare);
    // Works on it for about `budget`, and returns the work done.
    Work relax(Work budget);
    bool relaxed() const { return pricing.relaxation.finished(); }

    void tighten(Cost target);
    Cost target() const { return target_; }
    Weight ceiling() const { return ceiling_; } // the worth of the target

    // Every balance within the target is worth at least this.
    void raise(Weight estimate) { least_ = std::max(least_, estimate); }
    // It is so by the reduced cost of its `count` stations at one end alone.
    void raise_end(Side side, Station count, Weight estimate);
    // By their number: at most the reduced cost of the stations at one end.
    const std::vector<Weight>& end(Side side) const { return ends_[side]; }

    Cost bound() const;
    // The bound that the prices alone give, which holds for any number of stations.
    Cost bound_for(Station count) const;

    Pricing& pricing;
    const Station stations;
    Prices prices;

  private:
    Cost target_;
    Weight ceiling_;
    Weight least_ = 0;
    std::array<std::vector<Weight>, 2> ends_; // by side
};

} // namespace taktline::equipment
