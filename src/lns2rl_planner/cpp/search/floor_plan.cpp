#include "search/floor_plan.hpp"

#include "search/negotiation.hpp"
#include "search/polish.hpp"
#include "search/spacing.hpp"

namespace lns2rl::search {
namespace {

// Efforts are counted in sweeps of the whole floor over the longest distance, for each agent.
int64_t effort(const Task& task, const Distances& distances, double sweeps) {
  constexpr double kMostWork = 1.2e9;  // some seconds
  const double sweep = (task.cells / kLanes + 16.0) * (distances.longest() + 8);
  return static_cast<int64_t>(std::min(sweeps * sweep * task.agents(), kMostWork));
}

// Negotiates until agreement. The step cost falls meanwhile, which makes agreement easier.
bool agree(Negotiation& talks, double first_cost, double last_cost, int64_t work,
           const Stop& stop) {
  const int64_t began = talks.work();
  while (talks.colliding()) {
    const double share = static_cast<double>(talks.work() - began) / work;
    talks.terms.step_cost = between(first_cost, last_cost, share);
    if (share > 1 || !talks.round(stop)) return false;
  }
  return true;
}

Paths polished(const Task& task, const Distances& distances, Paths paths, int64_t work,
               uint64_t seed, const Stop& stop) {
  if (!Timetable::fits(task, makespan(paths)) || stop()) return paths;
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
  Negotiation talks(task, distances, seed);
  const bool large = effort(task, distances, 200) == effort(task, distances, 400);
  const double step_cost = large ? K(FL, 0.1) : K(F0, 1);
  talks.terms = {step_cost, K(FB, 0.1), K(FD, 0.003), K(FY, 0.1) * !large, large ? 0.8 : 0};
  if (!talks.open({}, K(FH, 2), stop)) return {};
  if (!agree(talks, step_cost, K(F1, 0.05), effort(task, distances, K(FE, 400)), stop)) return {};
  Paths best = talks.paths();

  // Each agreement is followed by an earlier deadline, until the effort is spent.
  const int64_t end = talks.work() + (large ? 0 : effort(task, distances, K(FM, 200)));
  const double reached = talks.terms.step_cost;
  while (makespan(best) > distances.longest() && talks.work() < end) {
    talks.set_deadline(makespan(best) - 1);
    if (!agree(talks, reached, reached * K(F2, 0.5), end - talks.work() + 1, stop)) break;
    best = talks.paths();
  }
  return polished(task, distances, std::move(best), effort(task, distances, K(FP, 30)) / (large ? 4 : 1), seed, stop);
}

Paths mend(const Task& task, Distances& distances, Paths given, uint64_t seed, const Stop& stop) {
  for (int agent = 0; agent < task.agents(); ++agent) {
    if (!is_usable(task, agent, given[agent])) given[agent].clear();
  }
  Negotiation talks(task, distances, seed);
  const double kStepCost = K(M0, 0.25), kLastStepCost = K(M1, 0.02);
  talks.terms = {kStepCost, K(MB, 0.3), 0.003, 0, 0};
  if (!talks.open(given, 1.5, stop)) return {};
  if (!agree(talks, kStepCost, kLastStepCost, effort(task, distances, K(ME, 60)), stop)) return {};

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
  return polished(task, distances, spaced(task, paths), effort(task, distances, 50) / 4, seed, stop);
}

}  // namespace lns2rl::search
