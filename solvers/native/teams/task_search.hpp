// A depth-first search that gives one task at a time to a member, or rules that member out.
//
// It decides the dear tasks first, wherever they are on the line, and seldom gets to the cheap
// ones. A search by stations has to try every way of placing those.
#pragma once

#include <optional>

#include "teams/domains.hpp"
#include "teams/estimate.hpp"

namespace taktline::teams {

// Stations get their numbers last, so no rule may concern those.
class TaskSearch {
  public:
    static constexpr int most_places = word_bits;

    TaskSearch(const Team& team, Target target);

    Work run(Work budget, std::size_t memory);
    // Goes on for a target that is nowhere looser. What was searched stays searched.
    void tighten(Target target);

    const std::optional<Staffing>& found() const { return found_; }
    bool exhausted() const { return nodes_.empty() && !found_; }
    // An estimate of the part of the search that is done.
    double progress() const { return progress_; }
    std::size_t bytes() const;

  private:
    struct Node {
        std::vector<Members> domains; // by task
        std::vector<float> rates;
        double part; // of the whole search, if all branches were alike
    };

    bool bound(Node& node, bool& assigned, Work& work);
    Task dearest_open_task(const Node& node) const;
    void branch(Task task);
    void finish(const Node& node);

    std::vector<Member> member_at_; // each place on the team is a member of `team_`
    Team team_;
    Target target_;
    std::vector<Members> twins_; // by member: all with the same times
    std::vector<float> reach_;   // by task: grows with the tasks that come before or after it
    std::vector<Word> whole_;    // the state with every task and member
    Domains domains_;
    std::optional<Estimate> estimate_;
    std::vector<Members> shown_; // the domains that the estimate has
    std::vector<Node> nodes_;    // the last is next
    double progress_ = 0;
    std::optional<Staffing> found_;
};

} // namespace taktline::teams
