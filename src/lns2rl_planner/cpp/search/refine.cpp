#include "search/refine.hpp"

#include <cstdio>
#include "search/crew.hpp"
#include "search/negotiation.hpp"
#include "search/polish.hpp"

namespace lns2rl::search {
namespace {

// The cheapest plan that any thread has found.
class Best {
 public:
  explicit Best(Paths paths) : cost_(sum_of_costs(paths)), paths_(std::move(paths)) {}
  int64_t cost() const { return cost_; }
  Paths paths() {
    const std::lock_guard lock(mutex_);
    return paths_;
  }
  void offer(const Paths& paths) {
    const std::lock_guard lock(mutex_);
    if (const int64_t sum = sum_of_costs(paths); sum < cost_) cost_ = sum, paths_ = paths;
  }

 private:
  std::atomic<int64_t> cost_;
  Paths paths_;
  std::mutex mutex_;
};

// One thread's share of the work. Times are seconds on the watch.
struct Refiner {
  const Task& task;
  Distances& distances;
  Best& best;
  const Watch& watch;
  const Stop& stop;
  Random random;

  // False if the plan can no longer be improved.
  bool polish(double until) {
    constexpr double kSlice = 0.25;  // between exchanges with the other threads
    while (watch.seconds() < until && !stop()) {
      Paths paths = best.paths();
      if (!Timetable::fits(task, makespan(paths))) return true;
      const double began = watch.seconds();
      Polish search(task, distances, std::move(paths), random.next());
      const double now = watch.seconds(), end = std::min(until, now + kSlice + 50 * (now - began));
      bool delayed = true;
      while (watch.seconds() < end && !stop() && delayed) delayed = search.improve();
      best.offer(search.paths());
      if (!delayed) return false;
    }
    return true;
  }

  // Negotiates afresh with impatient agents, who grow more yielding as the time passes. Collisions
  // are steered down along a curve, so that agreement comes near the end whatever the task.
  void anneal(double until) {
    const double began = watch.seconds();
    Negotiation talks(task, distances, random.next());
    const double blame = std::clamp(K(AB, 0.05) * std::pow(K(AR, 600) * opening_seconds / (until - began), K(AP, 0.5)), 0.02, 0.3);
    const Terms exacting{K(S0, 1), blame, K(AD, 0.12) * blame, K(AY, 0.1), K(AW, 0.2)};
    talks.terms = exacting;
    if (!talks.open({}, K(AH, 2.5), stop)) return;
    double step_cost = exacting.step_cost;
    for (double share = 0; share < 1 && talks.round(stop);) {
      const double before = std::exchange(share, (watch.seconds() - began) / (until - began));
      if (!talks.colliding() && talks.sum_of_costs() < best.cost()) best.offer(talks.paths());
      const double wanted = between(K(C0, 0.9) * task.agents(), K(C1, 1), std::pow(share / K(CE, 0.85), K(CP, 2)));
      const double error = std::clamp(std::log((wanted + K(CO, 2)) / (talks.colliding() + K(CO, 2))), -1.0, 1.0);
      step_cost = std::clamp(step_cost * std::exp(K(CG, 10) * error * (share - before)), 0.01, K(SM, 2));
      const bool hurry = share > K(CE, 0.85) && talks.sum_of_costs() < best.cost() * K(CR, 0.99);
      talks.terms = hurry ? Terms{} : exacting;
      talks.terms.step_cost = step_cost * (hurry ? between(1, 0.1, (share - K(CE, 0.85)) / (1 - K(CE, 0.85))) : 1);
    }
  }
  double opening_seconds = 0;

  bool run() {
    const double began = watch.seconds(), seconds = watch.remaining();
    const auto after = [&](double share) { return began + share * seconds; };
    const int steps = distances.longest() + 1;
    // Negotiation pays only if every agent can have some tens of turns.
    constexpr double kWorkPerSecond = 2e8;
    const double round = 1.0 * task.agents() * steps * (task.cells / kLanes + 16) / kWorkPerSecond;
    opening_seconds = round;
    if (!polish(after(0.02))) return true;
    if (Negotiation::fits(task, 3 * steps) && seconds > K(TURNS, 30) * round) {
      // Short runs come first, so that Ctrl-C finds a good plan early in a long one.
      double length = seconds * K(AS, 0.93);
      while (length > std::max(20.0, 300 * round)) length /= 4;
      for (; length < seconds / 2; length *= 4) anneal(watch.seconds() + length);
      anneal(after(K(AS, 0.93) + 0.02));
    }
    return !polish(after(1));
  }
};

}  // namespace

Paths refine(const Task& task, Paths paths, uint64_t seed, int threads, Watch& watch) {
  Distances distances(task);
  if (!distances.measure_all([&] { return watch.expired(); })) return paths;
  Best best(std::move(paths));
  run_crew(threads, watch, [&](int index, const Stop& stop) {
    const Stop reporting = [&] {
      if (index == 0) watch.figures["sum_of_costs"] = static_cast<double>(best.cost());
      return stop();
    };
    return Refiner{task, distances, best, watch, reporting, Random(seed + index)}.run();
  });
  return best.paths();
}

}  // namespace lns2rl::search
