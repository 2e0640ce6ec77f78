#include "heuristics/placement.hpp"

#include <stdexcept>

namespace taktline {

Placement::Placement(const Constraints& constraints, Duration cycle, std::vector<int> stages,
                     std::vector<int> types)
    : constraints_(constraints), cycle_(cycle),
      longest_(constraints.equipment.empty()
                   ? cannot
                   : std::min(2 * cycle, std::max(cycle + 1, Duration(cannot.value /
                                                                      constraints.graph.size)))),
      tasks_per_time_(StationUsage::tasks_per_station / double(cycle)), stages_(std::move(stages)),
      types_(std::move(types)), tasks_at_(types_.size()), loads_(types_.size()),
      usage_(types_.size(), StationUsage(constraints)) {
    auto is_stage = [&](int stage) { return 0 <= stage && stage < stage_count(); };
    if (int(stages_.size()) != constraints.graph.size || !std::ranges::all_of(stages_, is_stage))
        throw std::invalid_argument("each task needs a stage of the line");
    for (int type : types_)
        cost_ += cost_of(type);
    for (int task = 0; task < constraints.graph.size; ++task)
        account(Task(task), 1);
}

Cost Placement::cost_of(int type) const {
    assert(closed <= type && type < constraints_.type_count());
    if (type == closed)
        return 0;
    return constraints_.equipment.empty() ? Cost(type + 1) : constraints_.equipment[type].cost;
}

std::pair<int, int> Placement::free_stages(Task task) const {
    int first = 0, last = stage_count() - 1;
    for (Task earlier : constraints_.graph.before[front][task])
        first = std::max(first, stages_[earlier]);
    for (Task later : constraints_.graph.before[back][task])
        last = std::min(last, stages_[later]);
    return {first, last};
}

void Placement::move(Task task, int stage) {
    assert(0 <= stage && stage < stage_count());
    account(task, -1);
    stages_[task] = stage;
    account(task, 1);
}

void Placement::retype(Station station, int type) {
    cost_ += cost_of(type) - cost_of(types_[station]);
    loads_[station] = load_as(station, type);
    types_[station] = type;
}

int Placement::most_needed(Station station, Task in, Task out) const {
    int most = in == no_task ? 1 : constraints_.needed_by(in);
    for (Task task : tasks_at_[station])
        most = task == out ? most : std::max(most, constraints_.needed_by(task));
    return most;
}

Duration Placement::load_as(Station station, int type) const {
    if (constraints_.equipment.empty())
        return loads_[station];
    Duration load = 0;
    for (Task task : tasks_at_[station])
        load += time(task, type);
    return load;
}

// Adds the task to its station for direction 1, and takes it away for -1.
void Placement::account(Task task, int direction) {
    const Station here = station(task);
    loads_[here] += direction * time(task, types_[here]);
    if (constraints_.restricted)
        direction > 0 ? usage_[here].add(task) : usage_[here].remove(task);
    moves_ += Cost(direction * moves_of(task, here));
    auto& tasks = tasks_at_[here];
    if (direction > 0) {
        tasks.push_back(task);
    } else {
        *std::ranges::find(tasks, task) = tasks.back();
        tasks.pop_back();
    }
}

} // namespace taktline
