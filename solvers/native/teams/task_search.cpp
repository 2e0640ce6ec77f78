#include "teams/task_search.hpp"

#include <cmath>
#include <stdexcept>

namespace taktline::teams {
namespace {

// A node differs little from its parent, and so do its best rates.
constexpr Ascent task_ascent{4, 0.12f};
constexpr int bounds_per_node = 2;
constexpr float least_reach = 0.1f;

std::vector<Member> members_by_place(const Team& team) {
    if (team.places > TaskSearch::most_places || team.constraints.positional)
        throw std::invalid_argument("too many members, or a rule about station numbers");
    std::vector<Member> members;
    for (Member member = 0; member < team.members; ++member)
        members.insert(members.end(), team.counts[member], member);
    return members;
}

Team one_of_each(const Team& team, const std::vector<Member>& members) {
    std::vector<std::vector<Duration>> times;
    for (Member member : members)
        times.push_back(team.times[member]);
    return {team.constraints, std::move(times), std::vector<int>(members.size(), 1), team.rules};
}

} // namespace

TaskSearch::TaskSearch(const Team& team, Target target)
    : member_at_(members_by_place(team)), team_(one_of_each(team, member_at_)),
      twins_(team_.members), whole_(team_.first_state()), domains_(team_) {
    const Graph& graph = team_.graph;
    for (Member one = 0; one < team_.members; ++one)
        for (Member other = 0; other < team_.members; ++other)
            twins_[one] |= Members(member_at_[one] == member_at_[other]) << other;
    for (int task = 0; task < graph.size; ++task) {
        const int related = graph.count_before[front][task] + graph.count_before[back][task];
        const float part = least_reach + float(related) / float(graph.size);
        reach_.push_back(part * part);
    }
    tighten(target);
    Work work = 0;
    Node& root = nodes_.emplace_back(Node{shown_, std::vector<float>(team_.members, 1), 1});
    estimate_->relaxation.settle(whole_.data(), target_.stations, root.rates.data(), work);
}

void TaskSearch::tighten(Target target) {
    target_ = team_.within_reach(target);
    estimate_.emplace(team_, target.cycle_time);
    estimate_->conflicts.know_order(domains_.earlier().data());
    shown_.assign(team_.graph.size, whole_.back());
    found_.reset();
}

// False if the estimate rules the node out. Otherwise it drops each member who would raise the
// price of a task by more than is left.
TAKTLINE_HOT bool TaskSearch::bound(Node& node, bool& assigned, Work& work) {
    Estimate& estimate = *estimate_;
    const int size = team_.graph.size;
    for (int task = 0; task < size; ++task) {
        for_members(shown_[task] ^ node.domains[task], [&](Member member) {
            estimate.relaxation.allow(member, Task(task), node.domains[task] & only(member));
            work += 4;
        });
        shown_[task] = node.domains[task];
    }
    const double demand =
        estimate.improving(whole_.data(), target_.stations, node.rates.data(), task_ascent, work);
    if (demand > most_demand)
        return false;
    const double slack = (most_demand - demand) * estimate.worth;
    assigned = false;
    for (int task = 0; task < size; ++task) {
        Members& domain = node.domains[task];
        if (is_single(domain))
            continue;
        const double most =
            slack + estimate.prices.lowest[task] + estimate.conflicts.charged(Task(task));
        for_members(domain & ~only(estimate.prices.cheapest[task]), [&](Member member) {
            const float price = estimate.relaxation.share(member, Task(task)) * node.rates[member];
            const float rest = price - estimate.conflicts.charged(member, Task(task));
            domain &= ~(Members(rest > most) << member);
            work += 3;
        });
        assigned |= is_single(domain);
    }
    return true;
}

TAKTLINE_HOT Task TaskSearch::dearest_open_task(const Node& node) const {
    Task chosen = no_task;
    float best = -1;
    for (int task = 0; task < team_.graph.size; ++task) {
        if (is_single(node.domains[task]))
            continue;
        const float price =
            estimate_->prices.second[task] + estimate_->conflicts.charged(Task(task));
        const auto choices = float(std::popcount(node.domains[task]));
        if (const float merit = price * reach_[task] / (choices * std::sqrt(choices)); merit > best)
            best = merit, chosen = Task(task);
    }
    return chosen;
}

// If the member has no task yet, nor may their twins without one have it in the second branch:
// the first branch has each such balance with the two exchanged.
void TaskSearch::branch(Task task) {
    nodes_.back().part /= 2;
    nodes_.push_back(nodes_.back());
    Members& domain = nodes_[nodes_.size() - 2].domains[task];
    Member member = estimate_->prices.cheapest[task];
    if (!(domain & only(member)))
        member = std::countr_zero(domain);
    nodes_.back().domains[task] = only(member);
    domain &= ~(domains_.used() & only(member) ? only(member) : twins_[member] & ~domains_.used());
    if (!domain) {
        nodes_.back().part *= 2;
        nodes_.erase(nodes_.end() - 2);
    }
}

void TaskSearch::finish(const Node& node) {
    std::vector<Member> order;
    for_members(domains_.used(), [&](Member member) { order.push_back(member); });
    std::ranges::stable_sort(order, {},
                             [&](Member m) { return std::popcount(domains_.earlier()[m]); });
    found_.emplace();
    for (Members domain : node.domains)
        found_->stations.push_back(
            Station(std::ranges::find(order, std::countr_zero(domain)) - order.begin()));
    for (Member member : order)
        found_->members.push_back(member_at_[member]);
}

Work TaskSearch::run(Work budget, std::size_t) {
    Work work = 0;
    while (work < budget && !nodes_.empty() && !found_) {
        Node& node = nodes_.back();
        bool alive = domains_.narrow(node.domains, target_, work), assigned = true;
        for (int pass = 0; alive && assigned && pass < bounds_per_node; ++pass)
            alive = bound(node, assigned, work) &&
                    (!assigned || domains_.narrow(node.domains, target_, work));
        work += 100 + 5 * team_.graph.size;
        if (!alive) {
            progress_ += node.part;
            nodes_.pop_back();
        } else if (const Task task = dearest_open_task(node); task != no_task) {
            branch(task);
        } else {
            finish(node);
        }
    }
    return work;
}

std::size_t TaskSearch::bytes() const {
    return sizeof(Word) * team_.graph.size * (nodes_.size() + 4 * team_.members);
}

} // namespace taktline::teams
