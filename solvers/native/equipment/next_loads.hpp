// The loads that the next station can take, and that are dear enough.
#pragma once

#include "equipment/price_table.hpp"

namespace taktline::equipment {

// It leaves out every load that could take one more task: that task can be taken from its later
// station, whatever the type of either.
class NextLoads {
  public:
    NextLoads(const Line& line, Side side, Station stations);

    // Starts on the loads of a type. `ready` are the tasks of `left` that wait for no other.
    void open(Mask left, Mask ready, int type, const Prices& prices);
    // Looks for the next load with a price of at least `least`, which must never fall. False if
    // there is none, or if `work` has reached `limit`.
    bool next(Weight least, Work limit);

    bool exhausted() const { return depth_ < 0; }
    Mask left() const { return steps_[depth_ + 1].left; }

    Work work = 0;

  private:
    // Candidates form trees, each below its last predecessor, and are listed in preorder.
    struct Candidate {
        Mask bit, before;
        Duration time;
        Price price;
        int end; // of its subtree
    };
    struct Step {
        Mask left;
        Duration room;
        Duration shortest; // of the tasks that were left out and could have joined
        Weight price;
        int row;
    };

    void list(Task task, Duration head);

    const Line& line_;
    Side side_;
    PriceTable table_;
    const Duration* times_ = nullptr;
    const Price* prices_ = nullptr;
    Mask left_ = 0, unlisted_ = 0;
    int count_ = 0, depth_ = -1;
    std::array<Candidate, most_tasks> candidates_;
    std::array<Step, most_tasks + 1> steps_;
};

} // namespace taktline::equipment
