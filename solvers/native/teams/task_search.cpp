#include "teams/task_search.hpp"

#include <cmath>
#include <functional>
#include <stdexcept>
#include <utility>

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
      twins_(team_.members), whole_(team_.first_state()), domains_(team_), idle_time_(team_),
      levels_(team.graph.size + 1) {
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
    Node root{shown_, std::vector<float>(team_.members, 1)};
    estimate_->relaxation.settle(whole_.data(), target_.stations, root.rates.data(), work);
    assess(std::move(root), work);
}

void TaskSearch::tighten(Target target) {
    target_ = team_.within_reach(target);
    estimate_.emplace(team_, target.cycle_time);
    estimate_->conflicts.know_order(domains_.earlier().data());
    shown_.assign(team_.graph.size, whole_.back());
    found_.reset();
    // One branching can complete two balances, and the caller has seen only one of them.
    Work work = 0;
    open_count_ -= levels_.back().size();
    for (Node& complete : std::exchange(levels_.back(), {}))
        assess(std::move(complete), work);
}

// False if the estimate rules the node out. Otherwise it drops each member who would raise the
// price of a task by more than is left.
TAKTLINE_HOT bool TaskSearch::bound(Node& node, bool& assigned, Work& work) {
    Estimate& estimate = *estimate_;
    const Conflicts& conflicts = estimate.conflicts;
    const int size = team_.graph.size;
    for (int task = 0; task < size; ++task) {
        for_members(shown_[task] ^ node.domains[task], [&](Member member) {
            estimate.relaxation.allow(member, Task(task), node.domains[task] & only(member));
            work += 4;
        });
        shown_[task] = node.domains[task];
    }
    float* rates = node.rates.data();
    const double demand =
        estimate.improving(whole_.data(), target_.stations, rates, task_ascent, work);
    if (demand > most_demand)
        return false;
    const double slack = (most_demand - demand) * estimate.worth;
    const double lost =
        idle_time_.loss(node.domains, domains_, estimate, rates, target_, slack, work);
    if (lost > slack)
        return false;
    node.need = (demand + lost / estimate.worth) * double(target_.cycle_time);
    assigned = false;
    for (int index = 0; index < size; ++index) {
        const Task task = Task(index);
        Members& domain = node.domains[task];
        if (is_single(domain))
            continue;
        const double most = slack + estimate.prices.lowest[task] + conflicts.charged(task);
        // The other members' losses remain, but for the part of this task's regret that is in them.
        const double losses = lost - IdleTime::part_of_regret * conflicts.regret(task);
        for_members(domain & ~only(estimate.prices.cheapest[task]), [&](Member member) {
            const double price = estimate.relaxation.share(member, task) * rates[member] -
                                 conflicts.charged(member, task) +
                                 std::max(0.0, losses - idle_time_.loss_of(member));
            domain &= ~(Members(price > most) << member);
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

// Narrows and bounds a node, and keeps it with the branches that it is to take.
void TaskSearch::assess(Node node, Work& work) {
    bool alive = domains_.narrow(node.domains, target_, work), assigned = true;
    for (int pass = 0; alive && assigned && pass < bounds_per_node; ++pass)
        alive = bound(node, assigned, work) &&
                (!assigned || domains_.narrow(node.domains, target_, work));
    work += 400 + 5 * team_.graph.size;
    if (!alive)
        return;
    node.task = dearest_open_task(node);
    if (node.task == no_task) {
        finish(node);
    } else {
        const Members domain = node.domains[node.task], used = domains_.used();
        node.member = estimate_->prices.cheapest[node.task];
        if (!(domain & only(node.member)))
            node.member = std::countr_zero(domain);
        // If the member has no task yet, their twins without one are excluded too: the first branch
        // has each such balance with the two exchanged.
        node.excluded = used & only(node.member) ? only(node.member) : twins_[node.member] & ~used;
    }
    std::vector<Node>& level = levels_[std::ranges::count_if(node.domains, is_single)];
    level.push_back(std::move(node));
    std::ranges::push_heap(level, std::greater{}, &Node::need);
    ++open_count_;
}

void TaskSearch::branch(std::vector<Node>& level, Work& work) {
    std::ranges::pop_heap(level, std::greater{}, &Node::need);
    Node without = std::move(level.back()), with = without;
    level.pop_back();
    --open_count_;
    with.domains[with.task] = only(with.member);
    if (without.domains[without.task] &= ~without.excluded)
        assess(std::move(without), work);
    assess(std::move(with), work);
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

Work TaskSearch::run(Work budget, std::size_t memory) {
    Work work = 0;
    while (work < budget && open_count_ && !found_) {
        const bool depth_first = bytes() >= memory;
        if (depth_first)
            turn_ = 0;
        do
            turn_ = (turn_ + (depth_first ? levels_.size() - 1 : 1)) % levels_.size();
        while (levels_[turn_].empty());
        branch(levels_[turn_], work);
    }
    return work;
}

// A node counts three times for the spare room of its heap, and has two allocations.
std::size_t TaskSearch::bytes() const {
    const std::size_t tasks = team_.graph.size, members = team_.members;
    return open_count_ * (3 * sizeof(Node) + 32 + sizeof(Members) * tasks + 4 * members) +
           4 * sizeof(Word) * tasks * members;
}

} // namespace taktline::teams
