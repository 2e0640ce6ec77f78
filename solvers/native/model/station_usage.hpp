// What the tasks at one station use of its limits, but for the plain sum of their times. Every
// search asks here whether a set of tasks may share a station.
#pragma once

#include "model/constraints.hpp"
#include "model/multiset.hpp"

namespace taktline {

// The operators of a station, and the time that they have together.
struct StationSize {
    int operators = 1;
    Duration time = cannot;
};

class StationUsage {
  public:
    explicit StationUsage(const Constraints& constraints)
        : constraints_(&constraints), amounts_(constraints.resources.size()) {}

    void add(Task task) {
        account(task, 1);
        apart_.add(groups_apart(task));
        machines_.add(machines(task));
    }
    void remove(Task task) {
        account(task, -1);
        apart_.remove(groups_apart(task));
        machines_.remove(machines(task));
    }

    // Whether the station keeps to its limits with the task `in` and without the task `out`.
    bool accepts(Task in = no_task, StationSize size = {}, Task out = no_task) const {
        return !any_excess(in, out, size, [](auto) { return true; });
    }

    // By how much it would break them, counted roughly in tasks. Zero only if it `accepts`.
    double excess(Task in, Task out, StationSize size) const {
        double total = 0;
        any_excess(in, out, size, [&](auto amount) { return total += amount(), false; });
        return total;
    }

    // Where times vary: the station's safety margin with `in` and without `out`.
    double margin(Task in, Task out) const {
        const Variation& variation = constraints_->variation;
        return variation.margin(changed(variance_, variation.variances, in, out));
    }

    // Where times vary: the most effective time that can still join the station's tasks and `in`.
    Duration room_after(Task in, StationSize size) const {
        const Variation& variation = constraints_->variation;
        return size.time - variation.effective_time(load_ + constraints_->graph.times[in],
                                                    variance_ + variation.variances[in], size.time);
    }

    static constexpr double least_excess = 0.15;     // so that even a hair too much counts
    static constexpr double tasks_per_station = 3.0; // to turn a part of a limit into tasks

  private:
    // Each limit on a station is one clause here, which serves every search, exact or not.
    template <class Report>
    bool any_excess(Task in, Task out, StationSize size, Report report) const {
        const Constraints& constraints = *constraints_;
        auto report_part = [&](auto used, double limit) {
            return report([&] {
                const double part = std::max(0.0, used() - limit) / std::max(1.0, limit);
                return least_excess + tasks_per_station * size.operators * part;
            });
        };
        for (std::size_t index = 0; index < amounts_.size(); ++index) {
            const Resource& resource = constraints.resources[index];
            const Amount used = changed(amounts_[index], resource.amounts, in, out);
            const Amount limit = (resource.per_operator ? size.operators : 1) * resource.limit;
            if (used > limit && report_part([&] { return double(used); }, double(limit)))
                return true;
        }
        if (constraints.varies()) {
            const Variation& variation = constraints.variation;
            const Duration load = changed(load_, constraints.graph.times, in, out);
            const Wide variance = changed(variance_, variation.variances, in, out);
            auto used = [&] { return double(load) + variation.margin(variance); };
            if (!variation.fits(load, variance, size.time) && report_part(used, double(size.time)))
                return true;
        }
        if (!constraints.machines.of.empty()) {
            const int surplus =
                machines_.distinct(machines(in), machines(out)) - constraints.machines.most;
            auto tasks = [&] {
                return 0.5 * (2 * surplus - 1 + machines_.rarest(machines(in), machines(out)));
            };
            if (surplus > 0 && report(tasks))
                return true;
        }
        if (constraints.apart_count) {
            const int clashes = apart_.size(groups_apart(in), groups_apart(out)) -
                                apart_.distinct(groups_apart(in), groups_apart(out));
            if (clashes > 0 && report([&] { return double(clashes); }))
                return true;
        }
        return false;
    }

    template <class Number>
    static Number changed(Number total, const std::vector<Number>& each, Task in, Task out) {
        return total + (in == no_task ? Number() : each[in]) -
               (out == no_task ? Number() : each[out]);
    }

    void account(Task task, int direction) {
        for (std::size_t index = 0; index < amounts_.size(); ++index) {
            amounts_[index] += direction * constraints_->resources[index].amounts[task];
            assert(amounts_[index] >= 0);
        }
        if (constraints_->varies()) {
            load_ += direction * constraints_->graph.times[task];
            variance_ += direction * constraints_->variation.variances[task];
        }
    }
    Multiset::Keys groups_apart(Task task) const {
        return task == no_task ? Multiset::Keys() : constraints_->apart_of[task];
    }
    Multiset::Keys machines(Task task) const {
        const auto& of = constraints_->machines.of;
        return task == no_task || of.empty() ? Multiset::Keys() : of[task];
    }

    const Constraints* constraints_;
    std::vector<Amount> amounts_;
    Duration load_ = 0; // kept only where times vary
    Wide variance_ = 0;
    Multiset apart_, machines_;
};

} // namespace taktline
