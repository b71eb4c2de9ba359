#include "search/refine.hpp"

#include "search/crew.hpp"
#include "search/negotiation.hpp"
#include "search/polish.hpp"

namespace lns2rl::search {
namespace {

constexpr double kWorkPerSecond = 2e8;  // a rough figure is enough
constexpr double kFewestRounds = 30;    // with time for fewer, negotiation cannot agree
constexpr double kUsualRounds = 600, kBlame = 0.1, kDecayPerBlame = 0.12;
constexpr double kAgreeBy = 0.85;  // the share of its time after which negotiation should agree
constexpr double kGain = 10;       // of the control of the step cost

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
    Terms exacting;
    // Small steps in price give the cheapest plans, if there are rounds enough to take them.
    exacting.blame =
        std::clamp(kBlame * std::sqrt(kUsualRounds * round_seconds() / (until - began)), 0.02, 0.3);
    exacting.decay = kDecayPerBlame * exacting.blame;
    exacting.step_cost = 1, exacting.bystanders = 0.03, exacting.windows = 0.2;
    Negotiation talks(task, distances, random.next());
    talks.terms = exacting;
    if (!talks.open({}, 2.5, stop)) return;
    for (double share = 0; share < 1 && talks.round(stop);) {
      const double before = std::exchange(share, (watch.seconds() - began) / (until - began));
      if (!talks.colliding() && talks.sum_of_costs() < best.cost()) best.offer(talks.paths());
      const double wanted = between(0.9 * task.agents(), 1, std::pow(share / kAgreeBy, 2.5));
      const double error = std::clamp(std::log((wanted + 2) / (talks.colliding() + 2)), -1.0, 1.0);
      exacting.step_cost =
          std::clamp(exacting.step_cost * std::exp(kGain * error * (share - before)), 0.01, 2.0);
      talks.terms = exacting;
      if (share > kAgreeBy && talks.sum_of_costs() < 0.99 * best.cost()) {  // a gain may be lost
        talks.terms = Terms{};
        talks.terms.blame = std::max(talks.terms.blame, exacting.blame);
        talks.terms.step_cost =
            exacting.step_cost * between(1, 0.1, (share - kAgreeBy) / (1 - kAgreeBy));
      }
    }
  }

  // About how long it takes to route every agent once.
  double round_seconds() const {
    return 1.0 * task.agents() * (distances.longest() + 1) * (task.cells / kLanes + 16) /
           kWorkPerSecond;
  }

  // True if the plan can no longer be improved.
  bool run() {
    const double began = watch.seconds(), seconds = watch.remaining();
    if (!polish(began + 0.02 * seconds)) return true;
    if (Negotiation::fits(task, 3 * distances.longest()) &&
        seconds > kFewestRounds * round_seconds()) {
      // Short runs come first, so that Ctrl-C finds a good plan early in a long one.
      double length = seconds;
      while (length > std::max(20.0, kUsualRounds * round_seconds())) length /= 4;
      for (; length < seconds / 2 && !stop(); length *= 4) anneal(watch.seconds() + length);
      if (!stop()) anneal(began + 0.93 * seconds);
    }
    return !polish(began + seconds);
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
