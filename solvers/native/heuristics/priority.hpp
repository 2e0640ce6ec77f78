// Scholl and Voß's priority rules: one pass that assigns the most urgent task, again and again.
#pragma once

#include <array>
#include <optional>
#include <random>
#include <utility>
#include <vector>

#include "model/graph.hpp"

namespace taktline {

enum class PriorityRule {
    max_time,
    max_pw,
    max_f,
    max_if,
    max_time_l,
    max_time_slack,
    max_ts_avail,
    random
};

enum class PriorityDirection { forward, backward, both };

struct PriorityRecipe {
    PriorityRule rule;
    PriorityDirection direction;
    bool dynamic;       // priorities follow the partial balance
    bool task_oriented; // the most urgent task takes its earliest station; one direction only
};

// The available tasks in a fixed order. Finds the first that fits a room in logarithmic time.
class TaskRanking {
  public:
    void reset(const std::vector<Task>& order);
    void clear();
    void insert(Task task, Duration time) { set(task, time); }
    void erase(Task task) { set(task, absent); }
    std::optional<Task> first_within(Duration room) const;

  private:
    static constexpr Duration absent = INT64_MAX;
    void set(Task task, Duration time);

    std::vector<Task> order_;
    std::vector<int> leaf_;
    std::vector<Duration> shortest_; // a binary tree in an array: the least time under each node
};

class PriorityPass {
  public:
    PriorityPass(const Graph& graph, PriorityRecipe recipe, std::uint64_t seed);

    // Begins a pass. The rules that need latest stations reckon with `aim` stations.
    void start(Duration cycle_time, Station aim);
    // Goes on for about `budget`, and returns the work done.
    Work run(Work budget);

    bool done() const { return assigned_ == graph_.size; }
    Station station_count() const;
    Duration largest_load() const;
    std::vector<Station> stations() const;

  private:
    using Priority = std::pair<double, double>; // the rule's figure, and its tie-breaker
    static constexpr Station unassigned = -1;

    // The line as seen from one end. Its stations count from that end.
    struct End {
        std::vector<Duration> loads; // the last one is the open station
        std::vector<Station> station;
        std::vector<Station> earliest;
        std::vector<int> waiting_for;
        std::vector<Duration> time_after; // in a dynamic pass, of the unassigned tasks alone
        std::vector<int> count_after;
        std::vector<int> direct_after;
        std::vector<Priority> priority;
        TaskRanking ranking;         // in a static pass
        std::vector<Task> available; // in a dynamic pass
    };

    bool is_assigned(Task task) const;
    bool ends_share_a_station() const;
    Priority priority(Side side, Task task);
    Station first_fit(End& end, Task task);
    void rank(Side side);
    void release(Side side, Task task);
    std::optional<Task> most_urgent(Side side, Duration room);
    Task choose(Side side);
    void assign(Side side, Task task);
    void withdraw(Side side, Task task);

    const Graph& graph_;
    PriorityRecipe recipe_;
    std::mt19937_64 random_;
    std::vector<Side> sides_;
    std::array<End, 2> ends_;
    Duration cycle_time_ = 0;
    Station aim_ = 0;
    int assigned_;
    Work work_ = 0;
};

} // namespace taktline
