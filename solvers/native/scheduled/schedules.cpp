#include "scheduled/schedules.hpp"

#include <utility>

namespace taktline::scheduled {

namespace {

constexpr Work work_per_frame = 60;
constexpr Work work_per_candidate = 7;
constexpr float committed_priority = 100; // above all others
constexpr float wanted_reluctance = 0.3f;
constexpr float exact_fit_part = 0.1f; // of `fit`, for a task that ends with the cycle

} // namespace

Schedules::Result Schedules::next(Work most_work, std::int64_t most_retreats) {
    while (!branchings_.empty()) {
        if (is_closed_) {
            is_closed_ = false;
            return Result::found;
        }
        if (work >= most_work || retreats >= most_retreats)
            return Result::paused;
        Branching& branching = branchings_.back();
        if (branching.next < branching.end) {
            const auto untried = candidates_.begin() + branching.next;
            std::iter_swap(untried,
                           std::ranges::max_element(untried, candidates_.begin() + branching.end,
                                                    {}, &Candidate::priority));
            work += 2 * (branching.end - branching.next++);
            const Task task = ready_[untried->ready].task;
            push();
            if (!start(task) || !proceed())
                pop();
        } else if (!branching.has_waited) {
            branching.has_waited = true;
            push();
            wait(branchings_.back().deciding);
            if (!proceed())
                pop();
        } else {
            if (branching.is_event)
                remember();
            pop();
        }
    }
    return Result::exhausted;
}

void Schedules::push() {
    const std::size_t first = branchings_.size() * crew_.size;
    if (operators_.size() < first + crew_.size)
        operators_.resize(2 * (first + crew_.size));
    std::copy_n(operators(), crew_.size, &operators_[first]);
    branchings_.push_back(branchings_.back());
    Branching& branching = branchings_.back();
    branching.started = no_task;
    branching.has_waited = branching.is_event = false;
    work += work_per_frame;
}

void Schedules::pop() {
    if (const Task task = branchings_.back().started; task != no_task)
        add(left_.data(), task);
    branchings_.pop_back();
    ++retreats;
    const Branching none = {.ready_size = first_ready_size_};
    const Branching& branching = branchings_.empty() ? none : branchings_.back();
    ready_.resize(branching.ready_size);
    candidates_.resize(branching.end);
    for (; int(committed_.size()) > branching.committed_size; committed_.pop_back()) {
        usage_.remove(committed_.back());
        remove(is_committed_.data(), committed_.back());
    }
    is_closed_ = false;
}

bool Schedules::can_do(int place, Task task, Duration start) const {
    const int needed = line_.operator_of(task);
    return has(left_.data(), task) && start + graph_.times[task] <= cycle_ &&
           (needed == any_operator || needed == crew_.first + place);
}

bool Schedules::start(Task task) {
    Branching& branching = branchings_.back();
    const Duration time = graph_.times[task];
    if (line_.constraints.restricted && !commit(task, branching))
        return false;
    if (has(is_committed_.data(), task))
        branching.owed -= time;
    remove(left_.data(), task);
    branching.started = task;
    branching.load += time;
    ++branching.load_size;
    if (const int side = line_.operator_of(task); side != any_operator)
        branching.side_loads[side] += time;
    Operator& doing = operators()[branching.deciding];
    const Weight price =
        doing.price + Weight(best_prices_.empty() ? 0 : question_.prices->weights[task]);
    doing = {.end = branching.clock + time, .task = task, .price = price, .used = true};
    return true;
}

// A task that is ready now is not for this operator after the wait: it could have started sooner.
void Schedules::wait(int place) {
    Operator& waiting = operators()[place];
    const Duration now = branchings_.back().clock;
    if (line_.rules.idle_gaps)
        for (std::size_t index = waiting.declined; index < ready_.size(); ++index)
            if (const Task task = ready_[index].task;
                can_do(place, task, now) &&
                (line_.constraints.unruled[task] || has(is_committed_.data(), task)))
                waiting.gap_end = std::min(waiting.gap_end, now + graph_.times[task]);
    work += 3 * (Work(ready_.size()) - waiting.declined);
    waiting.declined = int(ready_.size());
}

// Goes on to the next decision, or to the end of the station. False if neither can lead anywhere.
bool Schedules::proceed() {
    Branching& branching = branchings_.back();
    // Of two operators who are alike and free at once, the second takes no task that the first
    // has tried: they could swap all that follows.
    int peer_begin =
        line_.rules.identical_operators && branchings_.size() > 1 ? branching.next : -1;
    const int peer_end = branching.end;
    branching.next = branching.end = int(candidates_.size());
    if (!can_reach_load())
        return false;
    while (true) {
        Operator* crew = operators();
        while (++branching.deciding < crew_.size) {
            if (crew[branching.deciding].task != no_task)
                continue;
            gather(branching.deciding, peer_begin, peer_end);
            if (branching.next < branching.end) {
                branching.ready_size = int(ready_.size());
                return !(branching.is_event && is_refuted());
            }
            wait(branching.deciding);
        }
        Duration next_end = cannot;
        for (int place = 0; place < crew_.size; ++place)
            if (crew[place].task != no_task)
                next_end = std::min(next_end, crew[place].end);
        if (next_end == cannot)
            return close();
        if (!advance_clock(next_end))
            return false;
        branching.deciding = peer_begin = -1;
        branching.is_event = true;
    }
}

bool Schedules::can_reach_load() {
    const Branching& branching = branchings_.back();
    Duration room = 0;
    Weight price = 0;
    std::array<Duration, 2> sides = branching.side_loads;
    for (int place = 0; place < crew_.size; ++place) {
        const Operator& each = operators()[place];
        const Duration own = fillable(cycle_ - std::max(branching.clock, each.end));
        if (!best_prices_.empty())
            price += reachable_price(each.price, own);
        room += own;
        if (line_.two_sided())
            sides[crew_.first + place] += own;
    }
    return branching.load + room >= least_load_ && branching.owed <= room &&
           (best_prices_.empty() || price >= least_price_) && sides[0] >= least_side_loads_[0] &&
           sides[1] >= least_side_loads_[1];
}

bool Schedules::advance_clock(Duration to) {
    Branching& branching = branchings_.back();
    branching.clock = to;
    bool has_idled = false;
    for (Operator& each : std::span(operators(), crew_.size)) {
        if (each.gap_end <= to)
            return false;
        has_idled |= each.task == no_task;
        if (each.task != no_task && each.end == to)
            release_successors(std::exchange(each.task, no_task), to);
    }
    if (has_idled && !can_reach_load())
        return false;
    const Duration now = opened_.stations * cycle_ + to;
    work += 20 + 2 * Work(ready_.size());
    return std::ranges::none_of(ready_, [&](const Ready& ready) {
        const Task task = ready.task;
        if (!has(left_.data(), task))
            return false;
        const Duration time = graph_.times[task];
        return now + time > question_.latest_end(from_, task) ||
               (to + time > cycle_ && has(is_committed_.data(), task));
    });
}

void Schedules::release_successors(Task task, Duration now) {
    const std::span crew(operators(), crew_.size);
    const auto is_unfinished = [&](Task earlier) {
        return has(left_.data(), earlier) ||
               std::ranges::find(crew, earlier, &Operator::task) != crew.end();
    };
    for (Task later : graph_.after(from_, task)) {
        work += 8;
        if (has(possible_.data(), later) &&
            std::ranges::none_of(graph_.before[from_][later], is_unfinished))
            ready_.push_back({later, now});
    }
}

// The tasks that an operator can start now: of the peer's untried candidates, if there is a peer.
void Schedules::gather(int place, int peer_begin, int peer_end) {
    Branching& branching = branchings_.back();
    const int declined = operators()[place].declined;
    if (peer_begin < 0) {
        for (int ready = declined; ready < int(ready_.size()); ++ready)
            if (can_do(place, ready_[ready].task, branching.clock))
                offer(ready, place);
    } else {
        for (int index = peer_begin; index < peer_end; ++index)
            if (const int ready = candidates_[index].ready; ready >= declined)
                offer(ready, place);
    }
    branching.end = int(candidates_.size());
    work += 2 * (Work(ready_.size()) - declined) +
            work_per_candidate * (branching.end - branching.next);
}

void Schedules::offer(int ready, int place) {
    const Task task = ready_[ready].task;
    constexpr float draws = 1 << 16;
    const std::uint64_t draw = scrambled(noise_.seed + task);
    float priority = preferences_.priorities[task] + noise_.size / draws * std::uint16_t(draw);
    if (has(is_committed_.data(), task)) {
        priority += committed_priority;
    } else if (line_.constraints.restricted) {
        const Station today = question_.current_station(from_, task);
        const bool is_wanted = has(wanted_.data(), task), is_move = today > opened_.stations;
        // A task that others here wait for is more often worth its move.
        const float reluctance = is_move * noise_.reluctance * (is_wanted ? wanted_reluctance : 1);
        if (!usage_.accepts(task) || std::uint16_t(draw >> 16) < reluctance * draws)
            return;
        priority += is_wanted ? committed_priority / 2 : is_move * -committed_priority;
    }
    const Duration room = cycle_ - branchings_.back().clock - graph_.times[task];
    const Duration filled = fillable(room);
    if (!best_prices_.empty()) {
        const Measure& prices = *question_.prices;
        const Weight price = operators()[place].price + Weight(prices.weights[task]);
        const Weight lost = prices.capacity - reachable_price(price, filled);
        priority -= preferences_.price_fit * float(lost.value) / float(prices.capacity.value);
    }
    priority -= preferences_.fit * float((room - filled).value) / float(cycle_.value);
    if (filled == 0)
        priority += preferences_.fit * exact_fit_part;
    candidates_.push_back({ready, priority});
}

bool Schedules::close() {
    Branching& branching = branchings_.back();
    branching.has_waited = true;
    branching.is_event = false;
    const auto is_left = [&](Task task) { return has(left_.data(), task); };
    // An empty station can be dropped, unless the stations' numbers matter.
    if (branching.load < least_load_ ||
        (branching.load_size == 0 && !line_.constraints.positional) ||
        std::ranges::any_of(committed_, is_left))
        return false;
    closed_ = {opened_.stations + 1, opened_.operators,
               branching.moves + int(std::ranges::count_if(at_home_, is_left))};
    for (int place = 0; place < crew_.size; ++place) {
        const Operator& each = operators()[place];
        if (each.gap_end <= cycle_)
            return false;
        closed_.operators += each.used;
        if (line_.rules.maximal_loads && line_.constraints.restricted)
            for (const auto [task, since] : ready_)
                if (can_do(place, task, std::max(since, each.end)) && is_free_to_come(task) &&
                    usage_.accepts(task))
                    return false;
    }
    return is_closed_ = closed_.moves <= question_.limits.moves;
}

} // namespace taktline::scheduled
