// A branch and bound that gives one task at a time to a member, or rules that member out.
//
// It decides the dear tasks first, wherever they are on the line, and seldom gets to the cheap
// ones. A search by stations has to try every way of placing those.
#pragma once

#include <optional>

#include "teams/idle_time.hpp"

namespace taktline::teams {

// Stations get their numbers last, so no rule may concern those. Nodes are grouped in levels by
// how many tasks they have assigned, and the best node of each level has its turn in a cycle.
class TaskSearch {
  public:
    static constexpr int most_places = word_bits;

    TaskSearch(const Team& team, Target target);

    // Searches for about `budget`. While it holds `memory` bytes it goes depth first.
    Work run(Work budget, std::size_t memory);
    // Goes on for a target that is nowhere looser. What was searched stays searched.
    void tighten(Target target);

    const std::optional<Staffing>& found() const { return found_; }
    bool exhausted() const { return !open_count_ && !found_; }
    std::size_t bytes() const;

  private:
    struct Node {
        std::vector<Members> domains; // by task
        std::vector<float> rates;
        double need = 0; // the cycle time that its estimate calls for
        // Its branches: the task goes to the member, or to none of the excluded.
        Task task = no_task;
        Member member = 0;
        Members excluded = 0;
    };

    bool bound(Node& node, bool& assigned, Work& work);
    Task dearest_open_task(const Node& node) const;
    void assess(Node node, Work& work);
    void branch(std::vector<Node>& level, Work& work);
    void finish(const Node& node);

    std::vector<Member> member_at_; // each place on the team is a member of `team_`
    Team team_;
    Target target_;
    std::vector<Members> twins_; // by member: all with the same times
    std::vector<float> reach_;   // by task: grows with the tasks that come before or after it
    std::vector<Word> whole_;    // the state with every task and member
    Domains domains_;
    std::optional<Estimate> estimate_;
    IdleTime idle_time_;
    std::vector<Members> shown_;            // the domains that the estimate has
    std::vector<std::vector<Node>> levels_; // heaps; the last has the complete balances
    std::size_t open_count_ = 0, turn_ = 0;
    std::optional<Staffing> found_;
};

} // namespace taktline::teams
