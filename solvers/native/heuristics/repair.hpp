// A local search that mends a balance which breaks some rules.
#pragma once

#include <optional>

#include "bounds/feasibility.hpp"
#include "heuristics/placement.hpp"
#include "model/random.hpp"

namespace taktline {

struct RepairSettings {
    Cost most_moves;
    Cost budget;          // for the stations' equipment or operators
    bool retype;          // whether stations may change their type
    double move_weight;   // what one move costs, against a violation's first weight of 1
    double margin_weight; // the same for the stations' safety margins, so that variances gather
};

// Each station's limits, each precedence and each pair that must share a station is a constraint
// with a weight. A step takes a broken one and makes the best shift or swap of its tasks, or
// else raises its weight, until mending it is worth breaking another. That makes chains of moves.
//
// Once nothing is broken but too many tasks have moved, a few are put back where they are today
// and the rest is mended again. The result is kept if it has no more moves.
class Repair {
  public:
    Repair(const Feasibility& feasibility, RepairSettings settings, std::vector<int> stages,
           std::vector<int> types, std::uint64_t seed);

    // Searches for about `budget` or until it is `solved`, and returns the work done.
    Work run(Work budget);
    void limit_moves(Cost most) { settings_.most_moves = most; }

    bool solved() const { return broken_.empty() && placement_.moves() <= settings_.most_moves; }

    // The state that breaks the least so far, and of those the one with the fewest moves.
    struct Nearest {
        double distance = 1e300; // 1 for each broken constraint, plus the square of its excess
        Cost moves;
        std::vector<int> stages, types;
    };
    const Nearest& nearest() const { return nearest_; }

  private:
    struct Link { // a precedence, or two tasks that must share a station
        Task first, second;
        bool shares;
    };
    struct Change { // of tasks and their stages, or of stations and their types
        double delta;
        int index[2] = {-1, -1};
        int value[2] = {};
        bool of_types = false;
    };
    struct Undo {
        int index, value;
        bool of_types;
    };

    void fit_windows();
    void fit_budget();
    bool may_take(Task task, Station station) const;
    double excess(const Link& link, int first_stage, int second_stage) const;
    void refresh(int constraint);
    void move(Task task, int stage);
    void retype(Station station, int type);

    void step();
    void raise_weight(int constraint);
    void try_task(Task task);
    void try_stage(Task task, int stage, double leaving);
    void try_types(Station station);
    double own_delta(Task task, int stage, Task other, int other_stage) const;
    double station_delta(Station station, double excess) const {
        return weights_[station] * (excess - excesses_[station]);
    }
    double exchange_delta(Station station, Task in, Task out) const {
        const double delta = station_delta(station, placement_.excess(station, in, out));
        if (margins_.empty())
            return delta;
        return delta +
               settings_.margin_weight * (placement_.margin(station, in, out) - margins_[station]);
    }
    bool is_tabu(Task task, int stage) const {
        return tabu_[task].until > step_ && (tabu_[task].stage == stage || tabu_[task].stage < 0);
    }
    void propose(const Change& change);

    void keep_or_undo();
    void put_some_back();
    void note_nearest();

    const Feasibility& feasibility_;
    const Constraints& constraints_;
    RepairSettings settings_;
    Placement placement_;
    Random random_;
    std::vector<Link> links_;                // constraints are the stations, and then these
    std::vector<std::vector<int>> links_of_; // by task
    std::vector<Station> first_, last_;      // each task's window

    std::vector<double> weights_, excesses_;
    std::vector<double> margins_;     // by station, if they count
    std::vector<int> broken_, place_; // the broken constraints, and where each is among them
    std::vector<int> raised_;         // those with a weight above 1
    struct Tabu {
        std::int64_t until = 0;
        int stage = 0; // not to go back to; -1 for a task that must stay
    };
    std::vector<Tabu> tabu_;
    std::int64_t step_ = 0, raises_ = 0;
    Change best_{};
    int ties_ = 0;

    std::optional<Cost> kept_moves_; // of the last state that was kept, which broke nothing
    std::vector<Undo> undo_;         // the way back to it
    std::int64_t give_up_at_ = 0;
    Nearest nearest_;
    mutable Work work_ = 0;
};

} // namespace taktline
