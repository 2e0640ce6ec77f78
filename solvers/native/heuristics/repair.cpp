// The repair search's state, and its loop.
#include "heuristics/repair.hpp"

#include <limits>
#include <stdexcept>
#include <utility>

namespace taktline {

namespace {

constexpr double distance_weight = 0.25; // for each further stage by which a link is broken
constexpr int least_patience = 30;       // steps to mend what putting tasks back has broken
constexpr int patience_doublings = 6;
constexpr int most_put_back = 8;

} // namespace

Repair::Repair(const Feasibility& feasibility, RepairSettings settings, std::vector<int> stages,
               std::vector<int> types, std::uint64_t seed)
    : feasibility_(feasibility), constraints_(feasibility.constraints), settings_(settings),
      placement_(constraints_, feasibility.cycle, std::move(stages), std::move(types)),
      random_(seed), links_of_(feasibility.graph.size), tabu_(feasibility.graph.size) {
    for (int task = 0; task < feasibility.graph.size; ++task)
        for (Task earlier : feasibility.graph.before[front][task])
            links_.push_back({earlier, Task(task), false});
    for (const auto& group : constraints_.groups)
        for (std::size_t index = 1; index < group.size(); ++index)
            links_.push_back({group[index - 1], group[index], true});
    for (int index = 0; const Link& link : links_) {
        links_of_[link.first].push_back(index);
        links_of_[link.second].push_back(index++);
    }
    const int count = placement_.stations() + int(links_.size());
    weights_.assign(count, 1);
    excesses_.assign(count, 0);
    place_.assign(count, -1);
    margins_.resize(constraints_.varies() && settings.margin_weight > 0 ? placement_.stations()
                                                                        : 0);
    fit_windows();
    for (int constraint = 0; constraint < count; ++constraint)
        refresh(constraint);
    fit_budget();
    work_ += 300 * feasibility.graph.size;
}

// Where the bounds have shown that there is no balance, only the allowed stations count.
void Repair::fit_windows() {
    const Station end = placement_.stations();
    const bool has_windows = !constraints_.parallel.most && constraints_.equipment.empty() &&
                             end == feasibility_.stations && feasibility_.bound <= end;
    for (int number = 0; number < feasibility_.graph.size; ++number) {
        const Task task = Task(number);
        first_.push_back(has_windows ? feasibility_.ahead[front][task] : 0);
        last_.push_back(end - 1 - (has_windows ? feasibility_.ahead[back][task] : 0));
        const Station now = placement_.station(task);
        Station nearest = std::clamp(now, first_[task], last_[task]);
        for (bool is_first = true; Station allowed : constraints_.allowed[task])
            if (may_take(task, allowed) && (std::exchange(is_first, false) ||
                                            std::abs(allowed - now) < std::abs(nearest - now)))
                nearest = allowed;
        if (!may_take(task, nearest))
            throw std::invalid_argument("a task has no allowed station on this line");
        placement_.move(task,
                        placement_.stages()[task] < end ? nearest : placement_.mirrored(nearest));
    }
}

// Makes stations cheaper where that does the least harm for what it saves.
void Repair::fit_budget() {
    while (placement_.cost() > settings_.budget) {
        best_.delta = std::numeric_limits<double>::infinity();
        for (Station station = 0; station < placement_.stations(); ++station)
            for (int type = Placement::closed; type < constraints_.type_count(); ++type) {
                const Cost saved =
                    placement_.cost_of(placement_.types()[station]) - placement_.cost_of(type);
                if (saved <= 0)
                    continue;
                const double harm = station_delta(station, placement_.excess_as(station, type));
                const Cost useful = std::min(saved, placement_.cost() - settings_.budget);
                propose({(harm + 0.1) * (1 + random_.unit()) / double(useful), {station}, {type}});
                work_ += 40;
            }
        retype(best_.index[0], best_.value[0]);
    }
}

bool Repair::may_take(Task task, Station station) const {
    return first_[task] <= station && station <= last_[task] &&
           constraints_.is_allowed(task, station);
}

double Repair::excess(const Link& link, int first_stage, int second_stage) const {
    const int distance =
        link.shares
            ? std::abs(placement_.station_of(first_stage) - placement_.station_of(second_stage))
            : first_stage - second_stage;
    return distance > 0 ? 1 + distance_weight * (distance - 1) : 0;
}

// What moving the task does to its links and its moves, once `other` is at `other_stage`.
double Repair::own_delta(Task task, int stage, Task other, int other_stage) const {
    const auto& stages = placement_.stages();
    double delta = 0;
    for (int index : links_of_[task]) {
        const Link& link = links_[index];
        const bool is_first = link.first == task;
        const Task mate = is_first ? link.second : link.first;
        const int there = mate == other ? other_stage : stages[mate];
        auto at = [&](int here) {
            return is_first ? excess(link, here, there) : excess(link, there, here);
        };
        delta += weights_[placement_.stations() + index] * (at(stage) - at(stages[task]));
    }
    work_ += 10 + 5 * Work(links_of_[task].size());
    if (constraints_.counts_moves)
        delta += settings_.move_weight * (placement_.moves_of(task, placement_.station_of(stage)) -
                                          placement_.moves_of(task, placement_.station(task)));
    return delta;
}

void Repair::refresh(int constraint) {
    const int index = constraint - placement_.stations();
    const auto& stages = placement_.stages();
    excesses_[constraint] = index < 0 ? placement_.excess(constraint)
                                      : excess(links_[index], stages[links_[index].first],
                                               stages[links_[index].second]);
    if (index < 0 && !margins_.empty())
        margins_[constraint] = placement_.margin(constraint);
    int& place = place_[constraint];
    if (excesses_[constraint] > 0 && place < 0) {
        place = int(broken_.size());
        broken_.push_back(constraint);
    } else if (excesses_[constraint] == 0 && place >= 0) {
        broken_[place] = broken_.back();
        place_[broken_.back()] = place;
        broken_.pop_back();
        place = -1;
    }
}

void Repair::move(Task task, int stage) {
    const int origin = placement_.stages()[task];
    if (kept_moves_)
        undo_.push_back({task, origin, false});
    placement_.move(task, stage);
    refresh(placement_.station_of(origin));
    refresh(placement_.station_of(stage));
    for (int index : links_of_[task])
        refresh(placement_.stations() + index);
    work_ += 100;
}

void Repair::retype(Station station, int type) {
    if (kept_moves_)
        undo_.push_back({station, placement_.types()[station], true});
    placement_.retype(station, type);
    refresh(station);
}

Work Repair::run(Work budget) {
    for (note_nearest(); !solved() && work_ < budget; note_nearest()) {
        if (broken_.empty() || (kept_moves_ && step_ >= give_up_at_)) {
            keep_or_undo();
            put_some_back();
        } else {
            step();
        }
    }
    return std::exchange(work_, 0);
}

void Repair::note_nearest() {
    double distance = double(broken_.size());
    if (distance > nearest_.distance)
        return;
    for (int constraint : broken_)
        distance += excesses_[constraint] * excesses_[constraint];
    work_ += std::ssize(broken_);
    if (distance < nearest_.distance ||
        (distance == nearest_.distance && placement_.moves() < nearest_.moves)) {
        nearest_.distance = distance;
        nearest_.moves = placement_.moves();
        nearest_.stages = placement_.stages();
        nearest_.types = placement_.types();
        work_ += feasibility_.graph.size / 4;
    }
}

void Repair::keep_or_undo() {
    if (!broken_.empty() || (kept_moves_ && placement_.moves() > *kept_moves_)) {
        kept_moves_.reset();
        for (auto undo = undo_.rbegin(); undo != undo_.rend(); ++undo)
            undo->of_types ? retype(undo->index, undo->value)
                           : move(Task(undo->index), undo->value);
        assert(broken_.empty());
    }
    undo_.clear();
    kept_moves_ = placement_.moves();
    for (int constraint : raised_)
        weights_[constraint] = 1;
    raised_.clear();
}

// Puts a moved task back, and then some that have moved to or from the stations which that touches.
void Repair::put_some_back() {
    std::vector<std::pair<Task, Station>> moved;
    for (int task = 0; task < feasibility_.graph.size; ++task)
        for (Station today : constraints_.current[task])
            if (today != placement_.station(Task(task)) && today < placement_.stations() &&
                may_take(Task(task), today))
                moved.emplace_back(Task(task), today);
    work_ += 100 + 3 * feasibility_.graph.size;
    const int patience = least_patience << random_.below(1 + random_.below(patience_doublings));
    give_up_at_ = step_ + patience;
    std::vector<Station> touched;
    for (int count = 1 + random_.below(1 + random_.below(most_put_back)); count && !moved.empty();
         --count) {
        auto distance = [&](const std::pair<Task, Station>& each) {
            double least = placement_.stations();
            for (Station station : touched)
                for (Station end : {each.second, placement_.station(each.first)})
                    least = std::min<double>(least, std::abs(end - station));
            return least + 2 * random_.unit();
        };
        std::vector<double> distances(moved.size());
        std::ranges::transform(moved, distances.begin(), distance);
        work_ += Work(moved.size() * (5 + 3 * touched.size()));
        const auto chosen =
            moved.begin() + (std::ranges::min_element(distances) - distances.begin());
        const auto [task, today] = *chosen;
        moved.erase(chosen);
        touched.insert(touched.end(), {today, placement_.station(task)});
        const int back_stage = placement_.mirrored(today);
        const bool at_back = constraints_.u_shaped && own_delta(task, back_stage, no_task, 0) <
                                                          own_delta(task, today, no_task, 0);
        move(task, at_back ? back_stage : today);
        if (touched.size() == 2)
            tabu_[task] = {step_ + random_.below(patience), -1};
    }
}

} // namespace taktline
