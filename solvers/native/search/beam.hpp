// Beam search over stations. It skips loads and trusts hashes, so it never proves anything.
#pragma once

#include <optional>

#include "search/assignment.hpp"
#include "search/node_bounds.hpp"

namespace taktline {

struct BeamSettings {
    Direction direction = Direction::forward;
    int width = 1;
    int children = 1;              // the most that one state passes on
    Work load_work = 0;            // spent on one state's loads, once one is found
    int fan = Loads::every_branch; // see `Loads::run`
    double ready_bonus = 0;        // for each task that a load makes ready
    double cost_weight = 0;        // what a unit of cost takes off the score
    double taper = 0;              // the stations from the end at which it is twice as wide
    bool bounded = false;          // apply every bound, which takes linear time per state
    int retreats = 0;              // how often it may go back and widen, when it dies out
};

class Beam : LoadVisitor {
  public:
    // A state's score is the sum of the `weights` of its assigned tasks.
    Beam(Feasibility& feasibility, Target target, BeamSettings settings,
         std::vector<double> weights, const std::vector<double>& priorities, CostBound cost_bound);

    // Searches for about `budget`, and returns the work done.
    Work run(Work budget);

    bool finished() const { return states_.empty(); }
    // The most levels that it has gone through.
    int depth() const { return std::max(dead_end_, int(trail_.size())); }
    const std::optional<Assignment>& best() const { return best_; }

  private:
    static constexpr int waiting = -1; // the type of a step that fills no station

    struct State {
        Progress progress;
        double score;
        Duration time_left;
        int tasks_left;
        std::uint64_t key;
    };
    struct Child {
        double rank, score;
        std::uint64_t key;
        Duration time;
        Progress progress;
        int parent, first_task, task_count, type;
    };
    struct Level {
        struct Step {
            int parent, first_task, task_count, type;
        };
        std::vector<Step> steps;
        std::vector<Task> tasks;
        std::vector<State> parents; // with their sets, where the beam may retreat to
        std::vector<Word> parent_sets;
    };

    Word* sets(std::vector<Word>& all, int state) const {
        return &all[std::size_t(state) * 3 * words_];
    }
    void set_width();
    void expand();
    void visit(const Load& load) override;
    void require_rank(double rank);
    int newly_ready(const Load& load);
    void finish(const Load& load);
    void select(std::size_t keep);
    void advance();
    void retreat();

    Feasibility& feasibility_;
    Target target_;
    BeamSettings settings_;
    Side side_;
    std::vector<double> weights_;

    int words_;
    Loads loads_;
    NodeBounds bounds_;

    std::vector<State> states_;
    std::vector<Word> sets_, next_sets_; // for each state: left, ready in front, ready at the back
    std::vector<Level> trail_;
    int current_ = 0;
    std::size_t width_ = 0;  // of the next level
    Station least_used_ = 0; // by any of the states
    bool was_full_ = false;  // at any level
    int dead_end_ = 0;       // the greatest depth at which it has died out
    int tries_ = 0;          // to get past that
    double widening_ = 1;    // since the last retreat
    Opening opening_;
    Cursor cursor_;
    bool found_load_ = false;
    double base_rank_ = 0;
    double time_per_weight_ = 0; // the least time in which a load gains a unit of rank, or 0
    std::vector<Word> scratch_;

    std::vector<Child> children_;
    std::size_t first_child_ = 0; // the current state's children are a heap from here on
    std::vector<Task> child_tasks_, kept_tasks_;
    std::vector<std::uint64_t> seen_;
    double cutoff_;
    Work work_ = 0;
    std::optional<Assignment> best_;
};

} // namespace taktline
