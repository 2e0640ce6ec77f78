// The best partial balances with the same number of stations.
#pragma once

#include "equipment/line.hpp"

namespace taktline::equipment {

struct State {
    Mask left; // the unassigned tasks
    Cost cost;
    Weight estimate; // of the worth of the best balance that starts like this
    std::int32_t parent;
    std::int32_t type;
    std::int32_t next = -1; // with the same hash
};

// Collects the states of least estimate, and of those with the same tasks only the cheapest.
class Level {
  public:
    explicit Level(int width);

    // States with this estimate or more are not wanted. None with less was dropped.
    Weight limit() const { return limit_; }
    void offer(const State& state);
    // Takes the worst state out.
    State pop();
    bool empty() const { return heap_.empty(); }

    void reopen() { limit_ = unlimited; }

    Work work = 0;

  private:
    std::int32_t& bucket(Mask left);
    std::int32_t remove_worst();
    void refresh_worst();

    std::size_t width_;
    Weight limit_ = unlimited;
    std::vector<State> states_;
    std::vector<std::int32_t> buckets_;
    std::vector<std::pair<Weight, std::int32_t>> heap_; // a key may be above its state's by now
};

} // namespace taktline::equipment
