#include "teams/conflicts.hpp"

#include <cmath>

namespace taktline::teams {
namespace {

constexpr std::size_t most_tasks = 32; // of one member; those with the highest regret

} // namespace

Conflicts::Conflicts(const Team& team, const Relaxation& relaxation)
    : team_(&team), relaxation_(&relaxation), tasks_(team.members),
      live_(team.members, team.graph.words), after_(team.members, team.graph.words),
      first_regret_(team.graph.size), regret_(team.graph.size),
      charged_(std::size_t(team.graph.size) * team.members) {}

inline void Conflicts::charge(Task task, Member member, float gain) {
    if ((regret_[task] -= gain) <= 0)
        remove(live_[member], task);
}

inline void Conflicts::within(Member member, float rate, const Prices& prices, Work& work) {
    const Graph& graph = team_->graph;
    const std::vector<Task>& tasks = tasks_[member];
    for (std::size_t one = 0; one < tasks.size(); ++one)
        for (std::size_t other = one + 1; other < tasks.size() && regret_[tasks[one]] > 0;
             ++other) {
            const auto [first, last] = std::minmax(tasks[one], tasks[other]);
            const float most = std::min(regret_[first], regret_[last]);
            work += 3;
            if (most <= 0 || !has(graph.all_before[front][last], first))
                continue;
            float missing = most;
            for (int w = first / word_bits; w <= last / word_bits && missing > 0; ++w)
                for (Word bits =
                         graph.all_before[back][first][w] & graph.all_before[front][last][w];
                     bits && missing > 0; bits &= bits - 1) {
                    const Task task = Task(w * word_bits + std::countr_zero(bits));
                    const float price = relaxation_->share(member, task) * rate;
                    work += 5;
                    if (std::isinf(price)) {
                        missing = 0;
                    } else if (prices.cheapest[task] != member) {
                        const float part = std::clamp(
                            price - prices.second[task] - charged(member, task), 0.0f, missing);
                        charged_[place(member, task)] += part;
                        touched_.push_back(place(member, task));
                        missing -= part;
                    }
                }
            if (const float gain = most - missing; gain > 0) {
                charge(first, member, gain);
                charge(last, member, gain);
                found_.push_back({gain, {member, member}, {{{first, no_task}, {last, no_task}}}});
                total_ += gain;
                work += 20;
            }
        }
}

inline bool Conflicts::find_arc(Member from, Member to, Task& first, Task& second,
                                Work& work) const {
    const Graph& graph = team_->graph;
    for (Task later : tasks_[to]) {
        work += 2;
        if (regret_[later] <= 0 || !has(after_[from], later))
            continue;
        for (Task earlier : tasks_[from]) {
            work += 2;
            if (regret_[earlier] > 0 && has(graph.all_before[front][later], earlier))
                return first = earlier, second = later, true;
        }
    }
    return false;
}

inline void Conflicts::against(Member earlier, Member later, Work& work) {
    for (Task a, b; find_arc(later, earlier, a, b, work);) {
        const float gain = std::min(regret_[a], regret_[b]);
        charge(a, later, gain);
        charge(b, earlier, gain);
        total_ += gain;
    }
}

inline void Conflicts::between(Member one, Member other, Work& work) {
    const auto leads_to = [&](Member from, Member to) {
        Word shared = 0;
        for (int w = 0; w < team_->graph.words; ++w)
            shared |= after_[from][w] & live_[to][w];
        return shared != 0;
    };
    work += 4 + team_->graph.words;
    if (!leads_to(one, other) || !leads_to(other, one))
        return;
    for (Task a, b, c, d; find_arc(one, other, a, b, work) && find_arc(other, one, c, d, work);) {
        const float gain = std::min({regret_[a], regret_[b], regret_[c], regret_[d]});
        charge(a, one, gain);
        charge(b, other, gain);
        if (c != b)
            charge(c, other, gain);
        if (d != a)
            charge(d, one, gain);
        found_.push_back({gain, {one, other}, {{{a, c}, {b, d}}}});
        total_ += gain;
        work += 30;
    }
}

TAKTLINE_HOT double Conflicts::find(const Word* state, const float* rates, const Prices& prices,
                                    double enough, Work& work) {
    const Graph& graph = team_->graph;
    found_.clear();
    for (std::size_t index : touched_)
        charged_[index] = 0;
    touched_.clear();
    total_ = 0;
    for (std::vector<Task>& tasks : tasks_)
        tasks.clear();
    for_each(state, graph.words, [&](Task task) {
        const Member member = prices.cheapest[task];
        first_regret_[task] = regret_[task] =
            std::min(prices.second[task] - prices.lowest[task], rates[member]);
        if (regret_[task] > 0)
            tasks_[member].push_back(task);
        work += 15;
    });
    single_.clear();
    if (!team_->rules.conflicts)
        return 0;
    for (Member member = 0; member < team_->members && total_ <= enough; ++member) {
        std::vector<Task>& tasks = tasks_[member];
        if (tasks.empty() || team_->free_count(state, member) != 1)
            continue;
        single_.push_back(member);
        std::ranges::sort(tasks, {}, [&](Task task) { return std::pair(-regret_[task], task); });
        tasks.resize(std::min(tasks.size(), most_tasks));
        std::fill_n(live_[member], graph.words, 0);
        std::fill_n(after_[member], graph.words, 0);
        for (Task task : tasks)
            add(live_[member], task);
        within(member, rates[member], prices, work);
        std::erase_if(tasks, [&](Task task) { return regret_[task] <= 0; });
        for (Task task : tasks)
            for (int w = 0; w < graph.words; ++w)
                after_[member][w] |= graph.all_before[back][task][w];
    }
    if (earlier_)
        for (Member later : single_)
            for (Word rest = earlier_[later]; rest; rest &= rest - 1)
                against(std::countr_zero(rest), later, work);
    for (std::size_t one = 0; one < single_.size() && total_ <= enough; ++one)
        for (std::size_t other = 0; other < one; ++other)
            between(single_[one], single_[other], work);
    return total_;
}

} // namespace taktline::teams
