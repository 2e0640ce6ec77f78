// Branch, bound and remember: decides whether some balance meets a target.
#pragma once

#include <optional>
#include <unordered_map>

#include "bounds/relaxation.hpp"
#include "search/assignment.hpp"
#include "search/node_bounds.hpp"
#include "search/state_table.hpp"

namespace taktline {

// Takes the most promising open node of each depth in turn. A node with many loads is expanded
// in instalments, so none is ever skipped. Once `memory` is used up, new nodes are no longer
// remembered and are searched depth first: slower, and as exact.
class Exact : LoadVisitor {
  public:
    // Nodes with less of the `weights` left go first; `cost_weight` prices their cost. With
    // `learning`, part of the work goes into the bin-packing relaxation of open nodes.
    Exact(Feasibility& feasibility, Target target, Direction direction, std::vector<double> weights,
          double cost_weight, CostBound cost_bound, bool learning);

    Exact(const Exact&) = delete;

    // Searches for about `budget` or until it has found a balance, and returns the work done.
    Work run(Work budget, std::size_t memory);

    // Lowers the target. What was ruled out stays so. Numbered stations must stay as many.
    void tighten(Target target);
    // Takes over the idle time that a search from the other end has proven for its first stations.
    void learn_from(const Exact& other);
    // The balance that the last `run` found, if any.
    const std::optional<Assignment>& found() const { return found_; }
    // No balance meets the target, except perhaps those that were found.
    bool exhausted() const { return open_count_ == 0 && table_.size() == remembered_; }

    std::size_t open_count() const { return open_count_; }
    std::size_t closed_count() const { return remembered_ - open_count_; }
    std::size_t expanded() const { return expanded_; }
    std::size_t bytes() const;

  private:
    struct Open {
        float rank;
        NodeId node;
        // Of equals the newest goes first, which dives.
        bool operator<(const Open& other) const {
            return rank != other.rank ? rank > other.rank : node < other.node;
        }
    };
    struct Child {
        std::uint64_t key;
        Progress progress;
        float rank;
        int type;
    };
    struct Rival {
        std::uint64_t key;
        Task strong, weak;
    };
    struct Paused {
        int type;
        Cursor cursor;
    };

    Work spent() const { return work_ + loads_.work + bounds_.work; }
    void step();
    void enqueue(NodeId id, float rank);
    void expand(NodeId id);
    bool prepare(Node& node);
    bool is_dominated(const Node& node);
    bool relaxation_refutes(const Node& node);
    void visit(const Load& load) override;
    std::uint64_t place_of(const Progress& progress) const;
    bool is_as_good(const Progress& one, const Progress& other) const;
    void keep_children();
    void finish(const Progress& end, const Load& load);

    Feasibility& feasibility_;
    Target target_;
    Side side_;
    std::vector<double> weights_;
    double cost_weight_;
    std::size_t memory_ = 0;
    int words_;
    Loads loads_;
    NodeBounds bounds_;

    StateTable table_;
    NodeId remembered_ = 0; // nodes from here on are the depth-first stack
    bool full_ = false;
    std::vector<std::vector<Open>> open_; // a heap for each depth
    std::size_t open_count_ = 0, open_bytes_ = 0;
    std::size_t depth_ = 0;
    std::unordered_map<NodeId, Paused> paused_;
    std::size_t paused_bytes_ = 0;

    // The least time that any node of each depth has left, and the depth up to which that says
    // something about every balance, once the nodes before are all expanded.
    std::vector<Duration> least_left_;
    std::size_t telling_depth_ = SIZE_MAX;
    std::array<std::vector<std::vector<Task>>, 2> dominated_; // by each task, longest first

    NodeId current_ = 0;
    Opening opening_;
    std::vector<Word> ready_;
    std::uint64_t key_ = 0;
    double weight_left_ = 0;
    int tasks_left_ = 0;
    std::size_t child_limit_ = 0;
    std::vector<Rival> rivals_;
    std::vector<Child> children_;
    std::vector<Word> child_sets_;

    bool learning_;
    Work learning_credit_ = 0;
    double learning_yield_ = 0.2;

    Work work_ = 0;
    std::size_t expanded_ = 0;
    std::optional<Assignment> found_;
};

} // namespace taktline
