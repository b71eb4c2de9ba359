#include "search/find.hpp"

#include <cmath>
#include <optional>

#include "search/crew.hpp"
#include "search/floor_plan.hpp"
#include "search/lacam.hpp"
#include "search/negotiation.hpp"
#include "search/polish.hpp"

namespace lns2rl::search {
namespace {

constexpr int kWorkPerMove = 12;   // PIBT's move of one agent, in the units of Negotiation::work
constexpr int kPuzzleAgents = 12;  // up to here LaCAM may search to the end, so it never restarts
// In opening rounds of negotiation, which gets the longer turns because its plans are cheaper.
constexpr double kLacamTurn = 6, kNegotiationTurn = 60;
// In longest distances: LaCAM's tries before its first restart, and negotiation's first horizon.
constexpr int kPatience = 8, kHorizon = 3;
// A plan of LaCAM's that takes so many longest distances is several times dearer than need be, so
// negotiation gets this much work, some tenths of a second, to beat it.
constexpr int kRambling = 4, kSecondOpinion = 100'000'000;
constexpr double kRoomyShare = 0.5;  // of the free cells: more agents cannot all hold two

// One thread's search: LaCAM and negotiation take turns, and the turns grow longer.
class Portfolio {
 public:
  Portfolio(const Task& task, Distances& distances, const Request& request, int index,
            const Stop& stop, Figures* figures)
      : task_(task),
        distances_(distances),
        request_(request),
        random_(request.seed + index * uint64_t{0x1234567}),
        stop_(stop),
        figures_(figures) {}

  Outcome run() {
    const int steps = distances_.longest() + 1;
    bool negotiating = request_.method != Method::kLacam && Negotiation::fits(task_, 2 * steps);
    bool searching = request_.method != Method::kNegotiate || task_.agents() <= kPuzzleAgents;
    // Negotiation's first round sets the scale: where that is dear, LaCAM gets long turns.
    const double opening = 1.0 * task_.agents() * steps * (task_.cells / kLanes + 16);
    for (double turn = 1; negotiating || searching; turn *= 1.5) {
      if (searching) {
        const double work = opening * turn * (turn == 1 ? 1 : kLacamTurn);
        const Status status = search(static_cast<int64_t>(work / kWorkPerMove / task_.agents()));
        if (status == Status::kSolved) {
          Paths paths = straightened(lacam_->paths());
          if (negotiating && task_.agents() > kPuzzleAgents &&
              makespan(paths) > kRambling * steps && opening < kSecondOpinion / 20 &&
              negotiate(kSecondOpinion) && talks_->sum_of_costs() < sum_of_costs(paths)) {
            paths = talks_->paths();
          }
          return {status, std::move(paths)};
        }
        if (status == Status::kUnsolvable) return {status, {}};
        if (status == Status::kTooLarge) lacam_.reset(), searching = !negotiating;
      }
      if (negotiating && negotiate(static_cast<int64_t>(opening * turn * kNegotiationTurn))) {
        return {Status::kSolved, talks_->paths()};
      }
      if (stop_()) return {};
      turn = std::min(turn, 1e6);
    }
    return {Status::kTooLarge, {}};
  }

 private:
  Status search(int64_t tries) {
    // A walk that has strayed for long rarely finds home, so each turn is several fresh ones.
    const bool puzzle = task_.agents() <= kPuzzleAgents;
    Status status = Status::kTimeout;
    while (tries > 0 && status == Status::kTimeout && !stop_()) {
      if (!lacam_ || (!puzzle && lacam_->tries() >= patience_)) {
        patience_ = lacam_ ? patience_ + patience_ / 8 : kPatience * (distances_.longest() + 16);
        lacam_.emplace(task_, distances_, random_.next());
      }
      const int64_t before = lacam_->tries();
      status = lacam_->run(puzzle ? before + tries : std::min(before + tries, patience_), stop_);
      tries -= lacam_->tries() - before;
      if (figures_) (*figures_)["arrangements"] += lacam_->tries() - before;
    }
    return status;
  }

  bool negotiate(int64_t work) {
    if (!talks_) {
      talks_.emplace(task_, distances_, random_.next());
      Terms& terms = talks_->terms;
      for (auto [name, value] : {std::pair{"step_cost", &terms.step_cost},
                                 {"blame", &terms.blame},
                                 {"decay", &terms.decay},
                                 {"bystanders", &terms.bystanders}}) {
        if (request_.parameters.count(name)) *value = request_.parameters.at(name);
      }
      if (!talks_->open({}, kHorizon, stop_)) return talks_.reset(), false;
    }
    for (const int64_t end = talks_->work() + work; talks_->colliding();) {
      if (talks_->work() > end || !talks_->round(stop_)) return false;
      if (figures_) (*figures_)["colliding_agents"] = talks_->colliding();
    }
    return true;
  }

  // PIBT's agents shove each other about, and one pass undoes much of that.
  Paths straightened(Paths paths) {
    constexpr int64_t kMostWork = 60'000'000;
    const int64_t setup = int64_t{makespan(paths)} * task_.agents();
    if (request_.method == Method::kLacam || setup > kMostWork / 30 ||
        !Timetable::fits(task_, makespan(paths))) {
      return paths;
    }
    Polish polish(task_, distances_, std::move(paths), random_.next());
    polish.straighten_all([&] { return polish.work() > kMostWork || stop_(); });
    return polish.paths();
  }

  const Task& task_;
  Distances& distances_;
  const Request& request_;
  Random random_;
  const Stop& stop_;
  Figures* figures_;
  std::optional<Lacam> lacam_;
  std::optional<Negotiation> talks_;
  int64_t patience_ = 0;
};

Outcome race(const Task& task, Distances& distances, const Request& request, Watch& watch) {
  Outcome winner;
  std::mutex mutex;
  run_crew(request.threads, watch, [&](int index, const Stop& stop) {
    Figures* figures = index == 0 ? &watch.figures : nullptr;
    Outcome outcome = Portfolio(task, distances, request, index, stop, figures).run();
    const std::lock_guard lock(mutex);
    if (winner.status == Status::kTimeout) winner = std::move(outcome);
    return true;
  });
  return winner;
}

}  // namespace

Outcome find(const Task& task, const Request& request, Watch& watch) {
  const Stop stop = [&] { return watch.expired(); };
  const bool negotiating = request.method != Method::kLacam;
  Distances distances(task);
  if (negotiating && !request.given.empty()) {
    Paths paths = mend(task, distances, request.given, request.seed, stop);
    if (!paths.empty()) return {Status::kSolved, std::move(paths)};
  }
  if (!distances.measure_all(stop)) return {};
  if (task.rule != Rule::kHoldCells) return race(task, distances, request, watch);

  // Any plan without rotations can be spaced out. Finding one first costs little, settles whether
  // there is a plan at all, and leaves an answer should time run out.
  Task plain = task;
  plain.rule = Rule::kNoRotations;
  Outcome outcome = race(plain, distances, request, watch);
  if (outcome.status != Status::kSolved) return outcome;
  const bool roomy = negotiating && task.agents() < kRoomyShare * task.free_cells();
  Paths paths = roomy ? plan_floor(task, distances, request.seed, stop) : Paths{};
  if (paths.empty()) paths = fit_to_floor(task, distances, outcome.paths, request.seed, stop);
  return {Status::kSolved, std::move(paths)};
}

}  // namespace lns2rl::search
