#include "search/negotiation.hpp"

#include <cmath>
#include <numeric>
#include <utility>

namespace lns2rl::search {
namespace {

constexpr int64_t kMostSlots = 24'000'000;  // of eight bytes each
constexpr int kSpareSteps = 8;
constexpr int kWindow = 8;         // steps on each side of a collision, on average
constexpr int kMostForWindow = 8;  // collisions of one agent; with more, its whole path is at fault
constexpr double kDecayBatch = 0.04;  // decay touches every slot, so it is saved up to this share
constexpr std::pair<int, int> kNoSpan{1 << 30, -1};

}  // namespace

Negotiation::Negotiation(const Task& task, Distances& distances, uint64_t seed)
    : task_(task),
      distances_(distances),
      random_(seed),
      market_(task),
      router_(task, market_, random_),
      paths_(task.agents()),
      arrivals_(task.agents()),
      spans_(task.agents(), kNoSpan) {}

bool Negotiation::fits(const Task& task, int horizon) {
  return int64_t{Market::slots_per_step(task)} * horizon <= kMostSlots;
}

bool Negotiation::open(const Paths& given, double stretch, const Stop& stop) {
  std::vector<int> newcomers;
  int longest = 0;
  for (int agent = 0; agent < task_.agents(); ++agent) {
    if (!given.empty() && !given[agent].empty()) continue;
    if (stop()) return false;
    distances_.measure(agent);
    longest = std::max(longest, distances_.length(agent));
    newcomers.push_back(agent);
  }
  const int horizon = std::max(makespan(given), static_cast<int>(stretch * longest)) + kSpareSteps;
  if (!fits(task_, std::max(makespan(given), longest) * 2)) return false;
  extend(horizon);
  for (int agent = 0; agent < task_.agents(); ++agent) market_.enter(task_.starts[agent], agent);
  for (int agent = 0; agent < static_cast<int>(given.size()); ++agent) {
    if (given[agent].empty()) continue;
    adopt(agent, given[agent]);
    occupy(agent, 0, horizon_);
    suspect(agent, 1), suspect(agent, horizon_);
  }
  random_.shuffle(newcomers);
  for (int agent : newcomers) {
    if (stop()) return false;
    adopt(agent, distances_.shortest_path(agent));
    occupy(agent, 0, horizon_);
    replan(agent, -1);
  }
  settle_accounts();
  return true;
}

bool Negotiation::round(const Stop& stop) {
  std::vector<Clash> turns = colliding_;
  for (double left = terms.bystanders * (task_.agents() - colliding()); random_.chance(left);
       --left) {
    turns.push_back({random_.below(task_.agents()), -1, 0});
  }
  random_.shuffle(turns);
  for (size_t turn = 0; turn < turns.size(); ++turn) {
    if (turn % 8 == 0 && stop()) return false;
    const Clash& clash = turns[turn];
    const bool window = clash.count <= kMostForWindow && random_.chance(terms.windows);
    replan(clash.agent, window ? clash.step : -1);
  }
  work_ += task_.agents() / 4 + 50;
  extend_if_stalled();
  if ((owed_decay_ += terms.decay) >= kDecayBatch) {
    market_.decay(std::exp(-owed_decay_), horizon_);
    work_ += market_.slot(horizon_, 0) / kLanes;
    owed_decay_ = 0;
  }
  settle_accounts();
  return true;
}

void Negotiation::set_deadline(int step) {
  deadline_ = step;
  for (int agent = 0; agent < task_.agents(); ++agent) {
    if (arrivals_[agent] <= step) continue;
    distances_.measure(agent);
    vacate(agent, 0, horizon_);
    adopt(agent, distances_.shortest_path(agent));
    occupy(agent, 0, horizon_);
    replan(agent, -1);
  }
  settle_accounts();
}

int64_t Negotiation::sum_of_costs() const {
  return std::accumulate(arrivals_.begin(), arrivals_.end(), int64_t{0});
}

Paths Negotiation::paths() const {
  Paths paths = paths_;
  for (Path& path : paths) trim(path);
  return paths;
}

void Negotiation::extend(int horizon) {
  market_.extend(horizon);
  const int before = std::exchange(horizon_, horizon);
  for (int agent = 0; agent < task_.agents(); ++agent) {
    if (paths_[agent].empty()) continue;
    paths_[agent].resize(horizon + 1, task_.goals[agent]);
    occupy(agent, before, horizon);
  }
}

// A horizon that grew freely would let two agents put off their quarrel for ever.
void Negotiation::extend_if_stalled() {
  if (colliding() < fewest_colliding_) fewest_colliding_ = colliding(), stalled_rounds_ = 0;
  if (++stalled_rounds_ < horizon_) return;
  stalled_rounds_ = 0;
  const int longer = horizon_ + horizon_ / 8 + 1;
  const int longest = *std::max_element(arrivals_.begin(), arrivals_.end());
  if (longest + kSpareSteps > horizon_ && horizon_ < deadline_ && fits(task_, longer))
    extend(longer);
}

void Negotiation::adopt(int agent, const Path& path) {
  arrivals_[agent] = cost(path);
  paths_[agent] = path;
  paths_[agent].resize(horizon_ + 1, path.back());
}

void Negotiation::occupy(int agent, int first, int last) {
  const Path& path = paths_[agent];
  const auto enter = [&](int slot, int step) {
    if (const int users = market_.users(slot)) {
      suspect(agent, step);
      if (users == 1) suspect(market_.sole_user(slot), step);
    }
    market_.enter(slot, agent);
  };
  for (int step = first + 1; step <= last; ++step) {
    const int from = path[step - 1], to = path[step];
    enter(market_.slot(step, to), step);
    if (from != to) enter(market_.passage(step, Task::direction(from, to), to), step);
  }
  work_ += 4 * (last - first);
}

void Negotiation::vacate(int agent, int first, int last) {
  const Path& path = paths_[agent];
  for (int step = first + 1; step <= last; ++step) {
    const int from = path[step - 1], to = path[step];
    market_.leave(market_.slot(step, to), agent);
    if (from != to) market_.leave(market_.passage(step, Task::direction(from, to), to), agent);
  }
}

// Replans the steps near `around`, or the whole path if that is negative.
void Negotiation::replan(int agent, int around) {
  Path& path = paths_[agent];
  const int latest = std::min(horizon_, deadline_);
  Stretch stretch{0, latest, true};
  if (around >= 0) {
    const auto reach = [&] { return kWindow / 2 + random_.below(kWindow); };
    stretch.first = std::max(0, std::min(around, arrivals_[agent]) - reach());
    if (const int last = around + reach(); last < arrivals_[agent]) {
      stretch.last = last, stretch.to_rest = false;
    }
  }
  const int last = stretch.to_rest ? horizon_ : stretch.last;
  vacate(agent, stretch.first, last);
  router_.reroute(agent, path, stretch, terms.step_cost * kCollision);
  occupy(agent, stretch.first, last);
  int& arrival = arrivals_[agent];
  if (stretch.to_rest) {
    for (arrival = horizon_; arrival > 0 && path[arrival - 1] == path.back();) --arrival;
  }
  if (task_.rule == Rule::kNoRotations && arrival > stretch.first) {
    suspect(agent, stretch.first + 1), suspect(agent, std::min(last, arrival));
  }
}

void Negotiation::suspect(int agent, int step) {
  auto& [first, last] = spans_[agent];
  if (last < 0) suspects_.push_back(agent);
  first = std::min(first, step), last = std::max(last, step);
}

void Negotiation::settle_accounts() {
  colliding_.clear();
  // Inspecting an agent may add the others of its rotation.
  for (size_t next = 0; next < suspects_.size(); ++next) inspect(suspects_[next]);
  suspects_.clear();
  for (int agent = 0; agent < task_.agents(); ++agent) {
    if (spans_[agent].second >= 0) suspects_.push_back(agent);
  }
}

// Raises the price of all that the agent fights over, and narrows its span to that.
void Negotiation::inspect(int agent) {
  const Path& path = paths_[agent];
  const int amount = std::lround(terms.blame * kCollision * (1 << Market::kFineBits));
  const bool check_rotations = task_.rule == Rule::kNoRotations;
  Clash clash{agent, -1, 0};
  std::pair<int, int> span = kNoSpan;
  // A shared cell hides a rotation through it in the next step.
  const int last = std::min(spans_[agent].second + 1, horizon_);
  for (int step = spans_[agent].first; step <= last; ++step) {
    const int from = path[step - 1], to = path[step];
    bool clashes = false;
    if (const int slot = market_.slot(step, to); market_.users(slot) > 1) {
      market_.blame(slot, amount), clashes = true;
    }
    if (from != to) {
      const int slot = market_.passage(step, Task::direction(from, to), to);
      if (market_.users(slot) > 1) {
        market_.blame(slot, amount), clashes = true;
      } else if (check_rotations && rotates(agent, step)) {
        market_.blame(slot, 2 * amount), clashes = true;
        suspect(market_.sole_user(market_.slot(step - 1, to)), step);
      }
    }
    if (!clashes) continue;
    span = {std::min(span.first, step), step};
    if (random_.below(++clash.count) == 0) clash.step = step;
  }
  work_ += 2 * (last - spans_[agent].first);
  if (clash.count) colliding_.push_back(clash);
  spans_[agent] = span;
}

bool Negotiation::rotates(int agent, int step) {
  int cell = paths_[agent][step];
  for (int length = 0; length < task_.agents(); ++length) {
    const int slot = market_.slot(step - 1, cell);
    if (market_.users(slot) != 1) return false;
    const int ahead = market_.sole_user(slot);
    if (ahead == agent) return true;
    const int next = paths_[ahead][step];
    if (next == cell || (length > 0 && next == paths_[agent][step])) return false;
    cell = next;
  }
  return false;
}

}  // namespace lns2rl::search
