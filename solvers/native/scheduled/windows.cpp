#include "scheduled/windows.hpp"

namespace taktline::scheduled {

namespace {

constexpr int rounds_with_groups = 3;

// A task begins or ends, if it starts as soon as it can.
struct Event {
    Duration time;
    Task task;
    int change; // in the number of running tasks
};

// Operators who may split tasks as they like, but never do any part before its earliest time.
// No true schedule has done more by any time.
class Backlog {
  public:
    explicit Backlog(int operators) : operators_(operators) {}

    void take(const Event& event) {
        const Duration passed = event.time - now_;
        work_ += (running_ - operators_) * passed;
        if (work_ < 0) {
            idle -= work_;
            idle_until = event.time;
            work_ = 0;
        }
        now_ = event.time;
        running_ += event.change;
    }
    Duration end() const { return now_ + Duration(ceil_div(work_.value, operators_)); }

    Duration idle = 0;
    Duration idle_until = 0;

  private:
    int operators_;
    int running_ = 0;
    Duration now_ = 0;
    Duration work_ = 0;
};

// The backlog of the whole crew, and of each side.
struct Backlogs {
    Backlogs(const Line& line, const std::vector<Event>& events, const Word* tasks)
        : all(line.crew) {
        for (const Event& event : events) {
            if (!has(tasks, event.task))
                continue;
            all.take(event);
            if (const int needed = line.operator_of(event.task); needed != any_operator)
                sides[needed].take(event);
        }
    }
    Duration end() const { return std::max({all.end(), sides[0].end(), sides[1].end()}); }

    Backlog all;
    std::array<Backlog, 2> sides = {Backlog(1), Backlog(1)};
};

Station nearest_allowed(const std::vector<Station>& allowed, Station from, Side side,
                        Station stations) {
    Station nearest = allowed.empty() ? std::min(from, stations) : stations;
    for (Station number : allowed)
        if (const Station seen = side == front ? number : stations - 1 - number; seen >= from)
            nearest = std::min(nearest, seen);
    return nearest;
}

} // namespace

Windows::Windows(const Line& line, const Limits& limits, Side from, bool tighten) {
    const Constraints& constraints = line.constraints;
    const Graph& graph = constraints.graph;
    const Duration cycle = limits.cycle;
    station.assign(graph.size, 0);
    start.assign(graph.size, 0);
    std::vector<Event> events; // by rising time
    for (int round = constraints.groups.empty() ? 1 : rounds_with_groups; round > 0; --round) {
        events.clear();
        for (int step = 0; step < graph.size; ++step) {
            const Task task = Task(from == front ? step : graph.size - 1 - step);
            const Duration time = graph.times[task];
            Duration earliest(ceil_div(graph.time_before[from][task].value, line.crew));
            Station first = station[task];
            for (Task earlier : graph.before[from][task]) {
                earliest = std::max(earliest, start[earlier] + graph.times[earlier]);
                first = std::max(first, station[earlier]);
            }
            if (tighten)
                earliest =
                    std::max(earliest, Backlogs(line, events, graph.all_before[from][task]).end());
            if (const int group = constraints.group_of[task]; group >= 0)
                for (Task member : constraints.groups[group])
                    first = std::max(first, station[member]);
            const std::int64_t by_time = ceil_div(earliest + time, cycle) - 1;
            first = std::max(first, Station(std::min<std::int64_t>(by_time, limits.stations)));
            station[task] =
                nearest_allowed(constraints.allowed[task], first, from, limits.stations);
            start[task] = std::max(earliest, station[task] * cycle);
            if (station[task] == limits.stations) {
                end = limits.stations * cycle + 1;
                return;
            }
            end = std::max(end, start[task] + time);
            if (tighten)
                for (const Event event :
                     {Event{start[task], task, 1}, Event{start[task] + time, task, -1}})
                    events.insert(
                        std::ranges::upper_bound(events, event.time, std::less{}, &Event::time),
                        event);
        }
        work += (tighten ? Work{4} * graph.size : 0) * graph.size + Work{50} * graph.size;
    }
    const Backlogs whole(line, events, all_tasks_set(graph.size).data());
    end = std::max(end, whole.end());
    // The other half of the line is left to the windows from the other end.
    Backlog early(line.crew);
    for (const Event& event : events)
        if (2 * event.time <= limits.stations * cycle)
            early.take(event);
    idle = early.idle;
    idle_until = early.idle_until;
}

} // namespace taktline::scheduled
