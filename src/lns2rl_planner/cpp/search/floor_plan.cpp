#include "search/floor_plan.hpp"

#include "search/negotiation.hpp"
#include "search/polish.hpp"
#include "search/spacing.hpp"

namespace lns2rl::search {
namespace {

// Efforts are counted in sweeps of the whole floor over the longest distance, for each agent.
constexpr double kAgreementSweeps = 400, kDeadlineSweeps = 200, kMendSweeps = 60,
                 kPolishSweeps = 30;
constexpr int64_t kMostWork = 1'200'000'000;  // some seconds

int64_t effort(const Task& task, const Distances& distances, double sweeps) {
  const double sweep = (task.cells / kLanes + 16.0) * (distances.longest() + 8);
  return static_cast<int64_t>(std::min<double>(sweeps * sweep * task.agents(), kMostWork));
}

// Negotiates until agreement. The step cost falls meanwhile, which makes agreement easier.
bool agree(Negotiation& talks, double last_cost, int64_t work, const Stop& stop) {
  const int64_t began = talks.work();
  const double first_cost = talks.terms.step_cost;
  while (talks.colliding()) {
    const double share = static_cast<double>(talks.work() - began) / work;
    talks.terms.step_cost = between(first_cost, last_cost, share);
    if (share > 1 || !talks.round(stop)) return false;
  }
  return true;
}

Paths polished(const Task& task, const Distances& distances, Paths paths, uint64_t seed,
               const Stop& stop) {
  if (!Timetable::fits(task, makespan(paths)) || stop()) return paths;
  const int64_t work = std::min(effort(task, distances, kPolishSweeps), kMostWork / 4);
  Polish polish(task, distances, std::move(paths), seed);
  const Stop spent = [&] { return polish.work() > work || stop(); };
  polish.straighten_all(spent);
  while (!spent() && polish.improve()) continue;
  return polish.paths();
}

bool is_usable(const Task& task, int agent, const Path& path) {
  if (path.empty() || path[0] != task.starts[agent] || path.back() != task.goals[agent]) {
    return false;
  }
  for (int step = 1; step <= cost(path); ++step) {
    const int jump = std::abs(path[step] - path[step - 1]);
    if (!task.zone(agent)[path[step]] || (jump > 1 && jump != task.width)) return false;
  }
  return true;
}

}  // namespace

Paths plan_floor(const Task& task, Distances& distances, uint64_t seed, const Stop& stop) {
  // A large task has no effort to spare, so it starts on easy terms and stops at agreement.
  const bool large = effort(task, distances, kDeadlineSweeps) >= kMostWork;
  Negotiation talks(task, distances, seed);
  if (large) {
    talks.terms.step_cost = 0.1, talks.terms.bystanders = 0;
  } else {
    talks.terms.step_cost = 1, talks.terms.bystanders = 0.1, talks.terms.windows = 0;
  }
  if (!talks.open({}, 2, stop)) return {};
  if (!agree(talks, 0.05, effort(task, distances, kAgreementSweeps), stop)) return {};
  Paths best = talks.paths();

  // Each agreement is followed by an earlier deadline, until the effort is spent.
  const int64_t end = talks.work() + (large ? 0 : effort(task, distances, kDeadlineSweeps));
  const double step_cost = talks.terms.step_cost;
  while (makespan(best) > distances.longest() && talks.work() < end) {
    talks.terms.step_cost = step_cost;
    talks.set_deadline(makespan(best) - 1);
    if (!agree(talks, step_cost / 2, std::max<int64_t>(end - talks.work(), 1), stop)) break;
    best = talks.paths();
  }
  return polished(task, distances, std::move(best), seed, stop);
}

Paths mend(const Task& task, Distances& distances, Paths given, uint64_t seed, const Stop& stop) {
  for (int agent = 0; agent < task.agents(); ++agent) {
    if (!is_usable(task, agent, given[agent])) given[agent].clear();
  }
  Negotiation talks(task, distances, seed);
  // Patient agents would rather wait a little than make another change its path.
  talks.terms.step_cost = 0.1, talks.terms.blame = 0.3;
  talks.terms.bystanders = talks.terms.windows = 0;
  if (!talks.open(given, 1.5, stop)) return {};
  if (!agree(talks, Terms{}.step_cost, effort(task, distances, kMendSweeps), stop)) return {};

  // Prices leave detours behind that nothing calls for any more.
  Paths paths = talks.paths();
  Random random(seed);
  Timetable timetable(task, makespan(paths), random);
  for (int agent = 0; agent < task.agents(); ++agent) timetable.add(agent, paths[agent]);
  const Mask nothing(task.cells);
  for (int agent = 0; agent < task.agents() && !stop(); ++agent) {
    if (paths[agent] == given[agent]) continue;
    timetable.remove(agent, paths[agent]);
    Path path = timetable.earliest(agent, cost(paths[agent]) - 1, nothing);
    if (!path.empty()) paths[agent] = std::move(path);
    timetable.add(agent, paths[agent]);
  }
  return paths;
}

Paths fit_to_floor(const Task& task, Distances& distances, const Paths& paths, uint64_t seed,
                   const Stop& stop) {
  return polished(task, distances, spaced(task, paths), seed, stop);
}

}  // namespace lns2rl::search
