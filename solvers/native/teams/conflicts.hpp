// What the precedences add to the price of the unassigned tasks.
//
// The relaxation gives each task to its cheapest member, but a member works at one station. So
// - a member who does two tasks does all that lies between them, and
// - of two members, only one can do a task that precedes a task of the other.
// Where the cheapest members break one of these, some task goes to a dearer member. Each such
// conflict takes its gain out of the extra price of every task that could give way, so that the
// gains add up.
#pragma once

#include <array>

#include "teams/relaxation.hpp"

namespace taktline::teams {

class Conflicts {
  public:
    struct Conflict {
        float gain;
        std::array<Member, 2> members;
        // By side: a load from that side leaves the conflict as it is unless it has one of these.
        std::array<std::array<Task, 2>, 2> outer;
    };

    Conflicts(const Team& team, const Relaxation& relaxation);

    // Finds conflicts at these prices, and returns the sum of their gains. It stops at `enough`.
    double find(const Word* state, const float* rates, const Prices& prices, double enough,
                Work& work);
    const std::vector<Conflict>& found() const { return found_; }

    // For each member, the set of those known to come earlier. One precedence against that order
    // is a conflict by itself.
    void know_order(const Word* earlier) { earlier_ = earlier; }
    // What the gains took from a task's price with every member but its cheapest, and what they
    // took besides from its price with one member.
    float charged(Task task) const { return first_regret_[task] - regret_[task]; }
    float charged(Member member, Task task) const { return charged_[place(member, task)]; }
    // What they left of the step from its lowest price to its second.
    float regret(Task task) const { return regret_[task]; }

  private:
    std::size_t place(Member member, Task task) const {
        return std::size_t(member) * team_->graph.size + task;
    }
    void against(Member earlier, Member later, Work& work);
    void within(Member member, float rate, const Prices& prices, Work& work);
    void between(Member one, Member other, Work& work);
    bool find_arc(Member from, Member to, Task& first, Task& second, Work& work) const;
    void charge(Task task, Member member, float gain);

    const Team* team_;
    const Relaxation* relaxation_;
    std::vector<Member> single_;           // the members with one free place
    std::vector<std::vector<Task>> tasks_; // by cheapest member, the highest regret first
    SetTable live_, after_; // by member: tasks with regret left, and their successors
    const Word* earlier_ = nullptr;
    std::vector<float> first_regret_;
    std::vector<float> regret_;  // what is left of the step to the second price
    std::vector<float> charged_; // of the step from there to the member at hand
    std::vector<std::size_t> touched_;
    std::vector<Conflict> found_;
    double total_ = 0;
};

} // namespace taktline::teams
