// Which members may still do each task, when their order along the line is not given.
#pragma once

#include "model/station_usage.hpp"
#include "teams/team.hpp"

namespace taktline::teams {

using Members = Word; // a set

constexpr Members only(Member member) { return Word{1} << member; }
constexpr bool is_single(Members members) { return !(members & (members - 1)); }

template <class Visit> [[gnu::always_inline]] inline void for_members(Members set, Visit visit) {
    for (; set; set &= set - 1)
        visit(Member(std::countr_zero(set)));
}

// A task whose domain is one member is assigned. The precedences between assigned tasks put their
// members in order, and that order must stay free of cycles.
class Domains {
  public:
    explicit Domains(const Team& team);

    // Drops the members that tasks cannot have. False if that leaves a task with none.
    bool narrow(std::vector<Members>& domains, Target target, Work& work);

    // After `narrow`: for each member, all who come earlier; and the members with a task.
    const std::vector<Members>& earlier() const { return earlier_; }
    Duration load(Member member) const { return loads_[member]; }
    Members used() const { return used_; }

  private:
    bool read_assigned(const std::vector<Members>& domains, Target target);
    bool keep_to_rules(std::vector<Members>& domains, bool& assigned, Work& work);
    template <Side side>
    bool pass(std::vector<Members>& domains, Target target, bool& assigned, Work& work);

    const Team* team_;
    std::vector<Duration> times_; // by task and member
    Members used_ = 0;
    std::vector<Members> earlier_, later_;
    std::vector<Duration> loads_;
    std::vector<StationUsage> usage_;
    // By task:
    std::vector<Members> upstream_; // the members assigned to it or to a task before it
    std::vector<Members> reaching_; // the same, seen from the side of a pass
    std::vector<Members> closed_;   // the members that no task beyond it can have
    std::vector<Duration> span_;    // and member: the longest unassigned path from their tasks
};

} // namespace taktline::teams
