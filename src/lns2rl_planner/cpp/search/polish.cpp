#include "search/polish.hpp"

#include <numeric>

namespace lns2rl::search {
namespace {

constexpr int kLargestGroup = 7;
constexpr int kWalks = 3;
constexpr double kDelayedGoesFirst = 0.7;

}  // namespace

Polish::Polish(const Task& task, const Distances& distances, Paths paths, uint64_t seed)
    : task_(task),
      distances_(distances),
      paths_(std::move(paths)),
      random_(seed),
      timetable_(task, makespan(paths_), random_),
      avoid_(task.cells),
      sum_(search::sum_of_costs(paths_)) {
  for (int agent = 0; agent < task.agents(); ++agent) {
    timetable_.add(agent, paths_[agent]);
    bound_ += distances.length(agent);
  }
}

void Polish::straighten_all(const Stop& stop) {
  std::vector<int> order(task_.agents());
  std::iota(order.begin(), order.end(), 0);
  random_.shuffle(order);
  for (int agent : order) {
    if (stop()) return;
    if (delay(agent) > 0) straighten(agent);
  }
}

bool Polish::improve() {
  if (sum_ == bound_) return false;
  int agent = random_.below(task_.agents());
  while (delay(agent) == 0) agent = random_.below(task_.agents());
  if (const int rival = random_.below(task_.agents()); delay(rival) > delay(agent)) agent = rival;
  gather(agent, 2 + random_.below(kLargestGroup - 1));
  random_.shuffle(group_);
  if (random_.chance(kDelayedGoesFirst)) {
    std::swap(group_[0], *std::find(group_.begin(), group_.end(), agent));
  }
  replan();
  return true;
}

// Invites those who cross the agent's goal last, and those met on walks that would be quicker.
void Polish::gather(int agent, size_t size) {
  group_ = {agent};
  const Path& path = paths_[agent];
  const int goal = path.back(), soonest = distances_.length(agent);
  const size_t late = 1 + random_.below(size);
  for (int step = cost(path) - 1; step >= soonest && group_.size() < late; --step) {
    if (path[step] != goal) invite_holder(step, goal);
  }
  for (int walk = 0; walk < kWalks && group_.size() < size; ++walk) {
    int step = walk == 0 ? 0 : random_.below(cost(path));
    for (int cell = path[step]; cell != goal && group_.size() < size;) {
      int next = -1, ways = 0;
      for (int by : task_.moves()) {
        if (!distances_.closer(agent, cell, cell + by)) continue;
        if (next >= 0 &&
            timetable_.taken(step + 1, next) != timetable_.taken(step + 1, cell + by)) {
          if (timetable_.taken(step + 1, next)) next = cell + by, ways = 1;
        } else if (random_.below(++ways) == 0) {
          next = cell + by;
        }
      }
      ++step;
      if (timetable_.taken(step, cell) && timetable_.taken(step - 1, next))
        invite_holder(step, cell);
      invite_holder(step, cell = next);
    }
  }
}

void Polish::invite_holder(int step, int cell) {
  if (!timetable_.taken(step, cell)) return;
  const bool hold = task_.rule == Rule::kHoldCells;
  for (int agent = 0; agent < task_.agents(); ++agent) {
    const Path& path = paths_[agent];
    if (cell_at(path, step) != cell && !(hold && cell_at(path, step - 1) == cell)) continue;
    if (std::find(group_.begin(), group_.end(), agent) == group_.end()) group_.push_back(agent);
    break;
  }
  work_ += task_.agents() / 2;
}

void Polish::replan() {
  int slack = 0;
  for (int agent : group_) {
    timetable_.remove(agent, paths_[agent]);
    slack += delay(agent);
    avoid_[task_.goals[agent]] = 1;
  }
  Paths fresh;
  for (int agent : group_) {
    avoid_[task_.goals[agent]] = 0;
    const int shortest = distances_.length(agent);
    Path path = timetable_.earliest(agent, shortest + slack, avoid_);
    if (path.empty()) break;
    slack -= cost(path) - shortest;
    timetable_.add(agent, fresh.emplace_back(std::move(path)));
  }
  if (fresh.size() == group_.size()) {
    for (size_t i = 0; i < fresh.size(); ++i) paths_[group_[i]] = std::move(fresh[i]);
    sum_ -= slack;
    return;
  }
  for (size_t i = 0; i < fresh.size(); ++i) timetable_.remove(group_[i], fresh[i]);
  for (int agent : group_) timetable_.add(agent, paths_[agent]), avoid_[task_.goals[agent]] = 0;
}

}  // namespace lns2rl::search
