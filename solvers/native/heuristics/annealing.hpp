// Simulated annealing towards fewer stations on a straight line.
#pragma once

#include <span>

#include "model/random.hpp"
#include "model/station_usage.hpp"

namespace taktline {

// Exchanges up to two tasks for up to two between any two stations. It maximises the sum of the
// squares of the stations' weights, which gathers idle time in few stations until one is empty.
//
// The balance is valid at every step. Stations have no fixed order, only a place between the
// stations of their tasks' predecessors and successors, which is drawn anew after each exchange.
// So two stations can exchange tasks wherever they could be put side by side.
class Annealing {
  public:
    // The `stations` of the tasks must keep to the precedences. Those that are too full are split.
    Annealing(const Constraints& constraints, Duration cycle, const std::vector<Station>& stations,
              std::vector<double> weights, std::uint64_t seed);

    // Goes on for about `budget`, and returns the work done. The temperature is in squared weights.
    Work run(Work budget, double temperature);
    // Goes on under a longer cycle time.
    void loosen(Duration cycle);

    Station station_count() const { return station_count_; }
    std::vector<Station> stations() const;

  private:
    using Place = std::uint32_t; // never 0, which marks the station that is being placed

    // The places above `low` and below `high`.
    struct Window {
        Place low = 0, high = UINT32_MAX;

        Window operator&(Window other) const {
            return {std::max(low, other.low), std::min(high, other.high)};
        }
        bool is_open() const { return std::uint64_t(low) + 1 < high; }
    };
    // Some tasks of one station. The windows may be out of date: they only spare hopeless tries.
    struct Subset {
        Duration time;
        Duration room; // of the station without them
        Window own, rest;
    };
    struct Load {
        std::vector<Task> tasks;
        double weight = 0;
        Place place = 0;
    };
    // What is exchanged: so many tasks from each of two stations, which are found by...
    struct Kind {
        int given, taken;
        bool by_time; // ...the time that fits, or else by being near each other
        double share;
    };
    static constexpr std::array<Kind, 7> kinds = {{{1, 1, true, 0.42},
                                                   {2, 1, true, 0.11},
                                                   {1, 1, false, 0.21},
                                                   {2, 1, false, 0.11},
                                                   {1, 0, false, 0.1},
                                                   {2, 0, false, 0.02},
                                                   {2, 2, false, 0.03}}};
    struct Range {
        int first, count;
    };
    struct Exchange {
        Task one, other;
    };

    void propose(const Kind& kind);
    static bool look_legal(const Subset& given, const Subset& taken);
    Range fitting(const Subset& subset) const;
    void attempt(const Kind& kind, Exchange exchange, double temperature);
    void shift(std::span<const Task> tasks, Station from, Station to);
    bool keeps_limits(const Load& load);
    bool find_place(Load& load);
    void describe(Load& load);
    void set_place(Load& load, Place place);
    void spread_places();

    const Constraints& constraints_;
    const Graph& graph_;
    Duration cycle_;
    std::vector<double> weights_;
    Random random_;
    StationUsage usage_;

    std::vector<Load> loads_;
    Station station_count_ = 0;
    std::vector<Station> station_of_;
    std::vector<Place> place_of_;                // by task, with a last entry of 0
    std::vector<Window> windows_;                // by task
    std::vector<Task> mate_;                     // the second task of each task's subset of two
    std::array<std::vector<Subset>, 3> subsets_; // by number of tasks, and by task

    // Each task's direct predecessors and successors, in blocks that are filled up.
    static constexpr int block = 3;
    struct Neighbours {
        std::array<int, block> before, after;
        int next; // block, or 0
    };
    std::vector<Neighbours> neighbours_;

    std::vector<Task> by_time_, by_place_;
    // Where each task looks for another: in `by_place_`, and in `by_time_` for its two subsets.
    std::array<std::vector<Range>, 3> ranges_;
    std::vector<int> time_index_; // the first of `by_time_` in each bucket of times
    int time_shift_ = 0;

    std::vector<Exchange> proposed_;
    std::vector<Window> later_;
    std::vector<double> thresholds_;
    Work work_ = 0, until_spread_ = 0;
};

} // namespace taktline
