// Scholl and Voß's tabu search: shifts and swaps that shorten the cycle time of a straight line.
#pragma once

#include <array>
#include <optional>

#include "heuristics/tabu_memory.hpp"
#include "model/graph.hpp"

namespace taktline {

// What to do when every move of the critical station is tabu.
enum class TabuConflict {
    c1, // free the oldest entries of the list
    c2, // first try to move a direct predecessor or successor of a critical task
    c3  // first try to push the nearest predecessor or successor further away
};

struct TabuSettings {
    TabuLength length;
    bool moving_gap;
    bool aspiration;
    TabuConflict conflict;
    bool frequency_memory;
    bool even_ties; // of equal moves take the most even, and not the first as the paper does
    bool descent;   // stop at the first local optimum
    Iteration iterations;
};

struct TabuRecord {
    Iteration iterations = 0;
    Iteration best_iteration = 0;
    Iteration aspirations = 0; // tabu moves made because they gave a new best balance
    Iteration conflicts = 0;   // iterations in which entries of the list had to be freed
};

class TabuSearch {
  public:
    // `start` gives each task's station, and must respect the precedences.
    TabuSearch(const Graph& graph, std::vector<Station> start, Station stations,
               TabuSettings settings, std::uint64_t seed);

    // Goes on for about `budget`, or until the cycle time is `target`; returns the work done.
    Work run(Work budget, Duration target);

    bool done() const { return done_; }
    Duration best_cycle_time() const { return best_cycle_time_; }
    const std::vector<Station>& best_stations() const { return best_stations_; }
    const TabuRecord& record() const { return record_; }

  private:
    struct Move {
        Task task;
        Station to;
        std::optional<Task> partner; // in a swap, the task that comes the other way
        Duration cycle_time;
        Duration larger_load; // of the two stations involved
        bool tabu;
    };

    void step();
    void find_fullest();
    void consider(Task task, Station to, std::optional<Task> partner);
    void consider_moves_of(Task task);
    void consider_neighbours(Station critical);
    void consider_making_way(Station critical);
    bool is_tabu(Task task, Station to) const;
    void relocate(Task task, Station to);
    void update_reach(Side side, Task task);

    const Graph& graph_;
    TabuSettings settings_;
    std::mt19937_64 random_;
    TabuList list_;
    std::optional<FrequencyMemory> frequencies_;

    std::vector<Station> station_;
    std::vector<Duration> loads_;
    std::vector<std::vector<Task>> tasks_at_;
    std::array<std::vector<Station>, 2> reach_; // each task's first and last legal station
    std::vector<Station> critical_;
    std::array<std::pair<Duration, Station>, 3> fullest_;
    SetTable related_; // scratch: the critical tasks' predecessors and successors

    std::optional<Move> chosen_;
    std::uint64_t ties_ = 0;
    bool in_conflict_ = false;
    bool done_ = false;
    Duration best_cycle_time_;
    std::vector<Station> best_stations_;
    TabuRecord record_;
    Work work_ = 0;
};

} // namespace taktline
