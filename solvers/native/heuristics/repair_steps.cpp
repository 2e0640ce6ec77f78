// One step of the repair search: the best change for one broken constraint.
#include <limits>

#include "heuristics/repair.hpp"

namespace taktline {

namespace {

constexpr int most_tasks_tried = 10;  // of one station
constexpr int most_stages_tried = 10; // for one task
constexpr int donors_tried = 12;
constexpr double least_gain = 1e-9;
constexpr double growth = 1.2; // of the weight of a constraint that stays broken
constexpr double fading = 0.7; // of all weights, at intervals
constexpr int raises_per_fading = 100;
constexpr double heaviest = 1e12;
constexpr int least_tenure = 2, tenure_range = 6;

// Visits all the tasks, or `most_tasks_tried` of them.
template <class Visit> void for_some(const std::vector<Task>& tasks, Random& random, Visit visit) {
    const int size = int(tasks.size());
    for (int index = 0; index < std::min(size, most_tasks_tried); ++index)
        visit(size > most_tasks_tried ? random.one_of(tasks) : tasks[index]);
}

} // namespace

void Repair::step() {
    ++step_;
    work_ += 50;
    best_.delta = std::numeric_limits<double>::infinity();
    const int constraint = random_.one_of(broken_);
    if (const int index = constraint - placement_.stations(); index >= 0) {
        try_task(links_[index].first);
        try_task(links_[index].second);
    } else {
        for_some(placement_.tasks_at(constraint), random_, [&](Task task) { try_task(task); });
        if (settings_.retype)
            try_types(constraint);
    }
    if (best_.delta > -least_gain)
        raise_weight(constraint);
    if (best_.delta > least_gain)
        return;
    for (int part = 0; part < 2 && best_.index[part] >= 0; ++part) {
        if (best_.of_types) {
            retype(best_.index[part], best_.value[part]);
            continue;
        }
        const Task task = Task(best_.index[part]);
        tabu_[task] = {step_ + least_tenure + random_.below(tenure_range),
                       placement_.stages()[task]};
        move(task, best_.value[part]);
    }
}

void Repair::raise_weight(int constraint) {
    if (weights_[constraint] == 1)
        raised_.push_back(constraint);
    weights_[constraint] = std::min(weights_[constraint] * growth + 0.5, heaviest);
    if (++raises_ % (raises_per_fading * std::max<std::int64_t>(1, std::ssize(broken_) / 4)))
        return;
    work_ += 5 * Work(raised_.size());
    std::erase_if(raised_, [&](int each) {
        return (weights_[each] = std::max(1.0, weights_[each] * fading)) == 1;
    });
}

// Tries the stages that precedence leaves to the task, and one more on either side.
void Repair::try_task(Task task) {
    const int origin = placement_.stages()[task];
    const Station here = placement_.station_of(origin);
    const double leaving = exchange_delta(here, no_task, task);
    auto try_station = [&](Station station) {
        if (station >= placement_.stations())
            return;
        try_stage(task, station, leaving);
        if (constraints_.u_shaped)
            try_stage(task, placement_.mirrored(station), leaving);
    };
    for (Station today : constraints_.current[task])
        try_station(today);
    for (int index : links_of_[task])
        if (const Link& link = links_[index]; link.shares)
            try_station(placement_.station(link.first == task ? link.second : link.first));
    if (const auto& allowed = constraints_.allowed[task]; !allowed.empty()) {
        const bool is_few = std::ssize(allowed) <= most_stages_tried;
        for (int index = 0; index < (is_few ? std::ssize(allowed) : 2); ++index)
            try_station(is_few ? allowed[index] : random_.one_of(allowed));
        if (is_few)
            return;
    }
    const auto [after, before] = placement_.free_stages(task);
    const int first = std::max(0, std::min({after, before, origin}) - 1);
    const int last = std::min(placement_.stage_count() - 1, std::max({after, before, origin}) + 1);
    if (last - first < most_stages_tried) {
        for (int stage = first; stage <= last; ++stage)
            try_stage(task, stage, leaving);
        return;
    }
    for (int stage : {origin - 1, origin + 1, after, before})
        try_stage(task, std::clamp(stage, first, last), leaving);
    for (int count = 4; count < most_stages_tried; ++count)
        try_stage(task, first + random_.below(last - first + 1), leaving);
}

// Tries the task at the stage alone, and in exchange for each task of that station.
void Repair::try_stage(Task task, int stage, double leaving) {
    const int origin = placement_.stages()[task];
    const Station here = placement_.station_of(origin), there = placement_.station_of(stage);
    work_ += 10;
    if (stage == origin || !may_take(task, there) || is_tabu(task, stage))
        return;
    const double own = own_delta(task, stage, no_task, 0);
    if (there == here)
        return propose({own, {task, -1}, {stage}});
    propose({own + leaving + exchange_delta(there, task, no_task), {task, -1}, {stage}});
    for_some(placement_.tasks_at(there), random_, [&](Task other) {
        work_ += constraints_.restricted ? 45 : 15;
        if (!may_take(other, here))
            return;
        const double stations =
            exchange_delta(here, other, task) + exchange_delta(there, task, other);
        for (int side = 0; side <= int(constraints_.u_shaped); ++side)
            if (const int back_again = side ? placement_.mirrored(origin) : origin;
                !is_tabu(other, back_again))
                propose({own + stations + own_delta(other, back_again, task, stage),
                         {task, other},
                         {stage, back_again}});
    });
}

// Tries each other type, paid for by another station where the budget is used up.
void Repair::try_types(Station station) {
    const auto& types = placement_.types();
    for (int type = 0; type < constraints_.type_count(); ++type) {
        const double gain = station_delta(station, placement_.excess_as(station, type));
        const Cost lacking = placement_.cost() + placement_.cost_of(type) -
                             placement_.cost_of(types[station]) - settings_.budget;
        work_ += 30;
        if (type != types[station] && lacking <= 0)
            propose({gain, {station, -1}, {type}, true});
        for (int count = 0; count < donors_tried && gain < 0 && lacking > 0; ++count) {
            const Station donor = random_.below(placement_.stations());
            for (int cheaper = Placement::closed; cheaper < constraints_.type_count(); ++cheaper) {
                work_ += 20;
                if (donor != station &&
                    placement_.cost_of(types[donor]) - placement_.cost_of(cheaper) >= lacking)
                    propose({gain + station_delta(donor, placement_.excess_as(donor, cheaper)),
                             {station, donor},
                             {type, cheaper},
                             true});
            }
        }
    }
}

// Keeps the best change, and of equals one by chance.
void Repair::propose(const Change& change) {
    if (change.delta < best_.delta)
        best_ = change, ties_ = 1;
    else if (change.delta == best_.delta && random_.below(++ties_) == 0)
        best_ = change;
}

} // namespace taktline
