#include "search/exact.hpp"

#include <numeric>
#include <stdexcept>

namespace taktline {

namespace {

// An instalment of one node's loads. Each is twice as large as the one before.
constexpr Work first_instalment_work = 30'000;
constexpr std::size_t first_instalment_children = 48;
constexpr int most_doublings = 5;
constexpr std::size_t paused_overhead = 128; // bytes of a map entry

constexpr Work relaxation_work = 4'000'000; // the most for one node

std::vector<double> longest_first(const Feasibility& feasibility) {
    return std::vector<double>(feasibility.times.begin(), feasibility.times.end());
}

} // namespace

Exact::Exact(Feasibility& feasibility, Target target, Direction direction,
             std::vector<double> weights, double cost_weight, CostBound cost_bound, bool learning)
    : feasibility_(feasibility), target_(target),
      side_(side_of(direction, feasibility.constraints)), weights_(std::move(weights)),
      cost_weight_(cost_weight), words_(feasibility.graph.words),
      loads_(feasibility, longest_first(feasibility)), bounds_(feasibility, std::move(cost_bound)),
      table_(words_), ready_(2 * words_), learning_(learning) {
    target_.stations = feasibility.stations;
    tighten(target);
    weights_.resize(feasibility.graph.size);
    if (feasibility.bound > target.stations)
        return;
    const std::vector<Word> all = all_tasks_set(feasibility.graph.size);
    enqueue(table_.push({initial_progress(feasibility), no_node, 0, 0, false}, all.data()), 0);
    remembered_ = 1;
    least_left_ = {std::accumulate(feasibility.times.begin(), feasibility.times.end(), Duration())};
    for (Side side : {front, back}) {
        dominated_[side].resize(feasibility.graph.size);
        if (side != side_ && !feasibility.constraints.u_shaped)
            continue;
        for (int weak = 0; weak < feasibility.graph.size; ++weak)
            for (Task strong : feasibility.dominators[side][weak])
                dominated_[side][strong].push_back(Task(weak));
        for (auto& tasks : dominated_[side])
            std::ranges::stable_sort(tasks, std::greater{},
                                     [&](Task task) { return feasibility.times[task]; });
    }
}

void Exact::tighten(Target target) {
    if (target.stations > target_.stations || target.cost > target_.cost ||
        target.extra > target_.extra ||
        (feasibility_.constraints.positional && target.stations != target_.stations))
        throw std::invalid_argument("this search cannot take that target");
    target_ = target;
}

// The rules that skip loads and nodes only ever bring time forward. So no balance has more in its
// first k stations than the best node of depth k, once no node before that depth is open.
void Exact::learn_from(const Exact& other) {
    if (&other.feasibility_ != &feasibility_ || other.side_ == side_ ||
        other.target_.stations < target_.stations)
        throw std::invalid_argument("that search answers another question");
    if (!feasibility_.constraints.pruning.idle_ends || other.table_.size() > other.remembered_)
        return;
    std::vector<Duration>& idle = bounds_.far_idle;
    const std::vector<Duration>& left = other.least_left_;
    for (std::size_t depth = idle.size(); depth < left.size() && depth <= other.telling_depth_;
         ++depth) {
        const auto before = std::span(other.open_).first(std::min(depth, other.open_.size()));
        if (!std::ranges::all_of(before, &std::vector<Open>::empty))
            break;
        idle.push_back(feasibility_.capacity(Station(depth)) - (left[0] - left[depth]));
    }
}

std::size_t Exact::bytes() const { return table_.bytes() + open_bytes_ + paused_bytes_; }

Work Exact::run(Work budget, std::size_t memory) {
    memory_ = memory;
    found_.reset();
    while (!exhausted() && !found_ && spent() < budget) {
        const Work before = spent();
        step();
        learning_credit_ += Work(double(spent() - before) * (0.03 + learning_yield_));
    }
    const Work done = spent();
    work_ = loads_.work = bounds_.work = 0;
    return done;
}

void Exact::enqueue(NodeId id, float rank) {
    const std::size_t depth = table_[id].progress.used;
    if (depth >= open_.size())
        open_.resize(depth + 1);
    auto& heap = open_[depth];
    const std::size_t capacity = heap.capacity();
    heap.push_back({rank, id});
    std::push_heap(heap.begin(), heap.end());
    open_bytes_ += sizeof(Open) * (heap.capacity() - capacity);
    ++open_count_;
}

void Exact::step() {
    work_ += 20;
    if (table_.size() > remembered_) {
        const NodeId top = table_.size() - 1;
        return table_[top].closed ? table_.pop() : expand(top);
    }
    full_ = bytes() >= memory_ || table_.size() > no_node / 2;
    while (depth_ >= open_.size() || open_[depth_].empty())
        depth_ = depth_ < open_.size() ? depth_ + 1 : 0;
    auto& heap = open_[depth_];
    std::pop_heap(heap.begin(), heap.end());
    const Open taken = heap.back();
    heap.pop_back();
    --open_count_;
    work_ += 100;
    if (table_[taken.node].closed)
        return;
    ++depth_;
    expand(taken.node);
    if (!table_[taken.node].closed)
        enqueue(taken.node, taken.rank);
}

// Sets up `opening_`, and says whether the bounds allow the node.
bool Exact::prepare(Node& node) {
    const Constraints& constraints = feasibility_.constraints;
    opening_ = {node.left(), {&ready_[0], &ready_[words_]}, node.progress, side_};
    if (!bounds_.admits(opening_, target_))
        return false;
    for (Side side : {front, back})
        if (constraints.u_shaped || side == opening_.side)
            find_ready(feasibility_.graph, node.left(), side, &ready_[side * words_]);

    key_ = 0, weight_left_ = 0, tasks_left_ = 0;
    for_each(node.left(), words_, [&](Task task) {
        key_ ^= key_of(task);
        weight_left_ += weights_[task];
        ++tasks_left_;
    });
    work_ += 50 + 5 * tasks_left_;
    if (node.rounds == 0 && (is_dominated(node) || relaxation_refutes(node)))
        return false;
    opening_.forced = bounds_.forced_task(opening_, opening_.side);
    // Moving a station up brings its idle time forward too.
    if (opening_.forced != no_task && count(opening_.ready[side_], words_) > 1)
        telling_depth_ = std::min<std::size_t>(telling_depth_, node.progress.used);
    return true;
}

// Whether a remembered node with no more stations has one more task, or a dominator in place of
// one. It can differ from this node by no more than the idle time so far.
bool Exact::is_dominated(const Node& node) {
    const Constraints& constraints = feasibility_.constraints;
    if (!constraints.pruning.dominant_states)
        return false;
    const auto& times = feasibility_.times;
    const Duration idle =
        feasibility_.capacity(node.progress.used) - (least_left_[0] - bounds_.time_left);
    rivals_.clear();
    auto suggest = [&](Task strong, Task weak) {
        const std::uint64_t key = key_ ^ key_of(strong) ^ (weak == no_task ? 0 : key_of(weak));
        table_.prefetch(key);
        rivals_.push_back({key, strong, weak});
    };
    for (Side side : {front, back})
        if (constraints.u_shaped || side == side_)
            for_each(opening_.ready[side], words_, [&](Task strong) {
                if (times[strong] <= idle && constraints.group_of[strong] < 0)
                    suggest(strong, no_task);
                for (Task weak : dominated_[side][strong]) {
                    if (times[strong] - times[weak] > idle)
                        break;
                    if (!has(opening_.left, weak) && !constraints.u_shaped)
                        suggest(strong, weak);
                }
            });
    work_ += 60 + 25 * Work(rivals_.size());
    return std::ranges::any_of(rivals_, [&](const Rival& rival) {
        child_sets_.assign(opening_.left, opening_.left + words_);
        remove(child_sets_.data(), rival.strong);
        if (rival.weak != no_task)
            add(child_sets_.data(), rival.weak);
        const NodeId found =
            table_.find(rival.key, child_sets_.data(), [](const Node&) { return true; }).node;
        child_sets_.clear();
        return found != no_node && table_[found].progress.used <= node.progress.used;
    });
}

// The dearest bound, tried for as large a share of the work as it earns. What refutes one node
// is kept as a measure, which then rejects similar nodes cheaply.
bool Exact::relaxation_refutes(const Node& node) {
    if (!learning_ || learning_credit_ < 0)
        return false;
    const Station stations = target_.stations - node.progress.used;
    Relaxation relaxation(feasibility_, opening_.left, Relaxation::suits_tasks(feasibility_));
    Work done = relaxation.run(relaxation_work, stations);
    bool refuted = false;
    if (relaxation.value() > stations) {
        const Measure measure = relaxation.measure(done);
        Weight weight = 0;
        for_each(opening_.left, words_,
                 [&](Task task) { weight += Weight(measure.weights[task]); });
        refuted = weight > stations * measure.capacity;
        if (refuted)
            feasibility_.add_measure(measure);
    }
    learning_yield_ += (0.8 * refuted - learning_yield_) / 16;
    learning_credit_ = std::min<Work>(learning_credit_, 0) - Work(done * (1.03 + learning_yield_));
    work_ += done;
    return refuted;
}

void Exact::expand(NodeId id) {
    Node& node = table_[id];
    assert(!node.closed && paused_.contains(id) == (node.rounds > 0));
    current_ = id;
    Paused progress{0, {}};
    if (node.rounds) {
        progress = std::move(paused_.extract(id).mapped());
        paused_bytes_ -= paused_overhead + sizeof(std::int32_t) * progress.cursor.size();
    }
    node.closed = true;
    if (!prepare(node))
        return;
    ++expanded_;

    if (const auto empty = node.rounds ? std::nullopt : loads_.empty_position(opening_))
        visit(*empty);
    const int doublings = full_ ? 0 : node.rounds;
    child_limit_ = first_instalment_children << doublings;
    for (; progress.type < feasibility_.constraints.type_count();
         ++progress.type, progress.cursor.clear()) {
        opening_.type = progress.type;
        if (loads_.open(opening_, target_) &&
            !loads_.run(progress.cursor, first_instalment_work << doublings, *this)) {
            node.closed = false;
            node.rounds = std::min(node.rounds + 1, most_doublings);
            paused_bytes_ += paused_overhead + sizeof(std::int32_t) * progress.cursor.size();
            paused_.emplace(id, std::move(progress));
            break;
        }
    }
    keep_children();
}

void Exact::visit(const Load& load) {
    if (!bounds_.passes(load))
        return;
    const Constraints& constraints = feasibility_.constraints;
    Child child{key_, opening_.progress.after(load), 0, opening_.type};
    if (int(load.tasks.size()) == tasks_left_)
        return finish(child.progress, load);

    child_sets_.insert(child_sets_.end(), opening_.left, opening_.left + words_);
    Word* left = &child_sets_[children_.size() * words_];
    double rank = weight_left_ + cost_weight_ * double(child.progress.cost);
    if (target_.extra != Target::any)
        rank += cost_weight_ * child.progress.extra;
    Duration time_left = bounds_.time_left;
    for (Task task : load.tasks) {
        time_left -= feasibility_.times[task];
        remove(left, task);
        child.key ^= key_of(task);
        rank -= weights_[task];
    }
    if (!constraints.pruning.fewer_stations) {
        child.key ^= key_of(place_of(child.progress) + (std::uint64_t{1} << 62));
        if (constraints.counts_moves)
            rank += cost_weight_ * double(bounds_.forced_moves(left, side_, child.progress));
    }
    child.rank = float(rank);
    least_left_.resize(std::max<std::size_t>(least_left_.size(), child.progress.used + 1), cannot);
    least_left_[child.progress.used] = std::min(least_left_[child.progress.used], time_left);
    table_.prefetch(child.key);
    children_.push_back(child);
    loads_.work += 70 + 3 * words_;
    if (children_.size() >= child_limit_)
        loads_.pause();
}

// What two partial balances must have in common to compare, if fewer stations are not simply
// better.
std::uint64_t Exact::place_of(const Progress& progress) const {
    const Constraints& constraints = feasibility_.constraints;
    const bool numbered = constraints.positional || constraints.parallel.limited;
    return std::uint64_t(progress.used) << 31 | std::uint64_t(numbered ? progress.positions : 0);
}

bool Exact::is_as_good(const Progress& one, const Progress& other) const {
    const Constraints& constraints = feasibility_.constraints;
    if (constraints.pruning.fewer_stations && constraints.equipment.empty())
        return one.used <= other.used;
    return one.cost <= other.cost && (target_.extra == Target::any || one.extra <= other.extra);
}

// Of two ways to the same tasks, the one with more stations or more cost is needless. Where
// station numbers matter, only ways that fill the same stations compare.
void Exact::keep_children() {
    const Constraints& constraints = feasibility_.constraints;
    for (std::size_t index = 0; index < children_.size(); ++index) {
        const Child& child = children_[index];
        const Word* left = &child_sets_[index * words_];
        auto& entry = table_.find(child.key, left, [&](const Node& known) {
            return constraints.pruning.fewer_stations ||
                   place_of(known.progress) == place_of(child.progress);
        });
        if (entry.node != no_node) {
            Node& known = table_[entry.node];
            if (is_as_good(known.progress, child.progress))
                continue;
            known.closed = known.closed || (!full_ && known.rounds == 0 &&
                                            is_as_good(child.progress, known.progress));
        }
        const Node node{child.progress, current_, std::uint16_t(child.type), 0, false};
        const NodeId id = table_.push(node, left);
        work_ += 60;
        if (!full_) {
            table_.remember(entry, child.key, id);
            enqueue(id, child.rank);
            remembered_ = table_.size();
        }
    }
    children_.clear();
    child_sets_.clear();
}

void Exact::finish(const Progress& end, const Load& load) {
    assert(end.used <= target_.stations && end.cost <= target_.cost);
    telling_depth_ = std::min<std::size_t>(telling_depth_, opening_.progress.used);
    if (!target_.is_met_by(end) ||
        (found_ && found_->cost <= end.cost && found_->extra <= end.extra))
        return;
    Assignment& assignment = found_.emplace(feasibility_, side_, end);
    assignment.record(opening_.progress.positions, side_, opening_.type, load.tasks);
    std::vector<Task> tasks;
    for (Node* node = &table_[current_]; node->parent != no_node; node = &table_[node->parent]) {
        Node& parent = table_[node->parent];
        tasks.clear();
        for_each_in(
            words_, [&](int w) { return parent.left()[w] & ~node->left()[w]; },
            [&](Task task) { tasks.push_back(task); });
        assignment.record(parent.progress.positions, side_, node->type, tasks);
    }
}

} // namespace taktline
