// Dynamic programming over the stations from one end, limited to the most promising states.
#pragma once

#include "equipment/branch.hpp"
#include "equipment/next_loads.hpp"
#include "equipment/supersets.hpp"
#include "search/assignment.hpp"

namespace taktline::equipment {

inline Side side_of(Direction direction) { return direction == Direction::forward ? front : back; }

// How a sweep ranks its states. Unless it aims at a balance, it keeps no state as bad as one that
// it has dropped, since that could not raise its bound.
enum class Aim {
    balance, // by their best scores
    bound,   // by their best bounds
    end,     // by their reduced cost, which it records for the sweeps from the other end
};

// A beam search that accounts for what it drops. It closes its branch if it was wide enough.
class Sweep {
  public:
    // Looks for a balance within the branch's target. It spends up to `learning` times the work of
    // its search on new prices. Aiming at a balance, it ranks states as if it had `reserve`
    // stations less: its loads will be worse than the relaxation's.
    Sweep(Branch& branch, Direction direction, Aim aim, int width, double learning, double reserve);

    // Searches for about `budget`, and returns the work done.
    Work run(Work budget);

    bool finished() const { return phase_ == Phase::finished; }
    const std::optional<Assignment>& best() const { return best_; }

  private:
    enum class Phase { expanding, learning, sorting, finished };
    struct Expanded {
        Mask left;
        std::int32_t parent, type;
    };

    double reserve() const { return reserve_ * (to_go_ - 1) / branch_.stations; }
    void sort_next();
    void open_level();
    void next_state();
    bool weigh_state();
    void learn(Work budget);
    void next_type();
    Weight least_price(int slot) const;
    void take_load(Work limit);
    void record_balance();
    void close_level();

    Branch& branch_;
    const Line& line_;
    Relaxation& relaxation_;
    PricePool& pool_;
    Side side_;

    Aim aim_;
    double learning_, reserve_;
    NextLoads loads_;
    Level level_;
    Supersets expanded_;

    Phase phase_ = Phase::expanding;
    Station to_go_;              // the stations that the waiting states have yet to fill
    std::vector<State> waiting_; // the best last
    std::deque<Expanded> history_;
    Weight least_ = unlimited;   // the least estimate of a state that this level has expanded
    Weight dropped_ = unlimited; // the least estimate of a state that was dropped
    std::optional<Assignment> best_;
    bool crowded_ = false; // the last level has lowered `dropped_`
    Work work_ = 0, learning_left_ = 0;

    // The state that is being expanded, and the type of its next station.
    State state_{};
    Mask ready_ = 0;
    int best_slot_ = 0, slot_ = 0; // of the pool: the best for the state, and for the loads
    int type_;
    Cost cost_ = 0; // with that station
    Weight worth_ = 0;
};

} // namespace taktline::equipment
