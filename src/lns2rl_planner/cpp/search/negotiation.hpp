// Negotiated congestion: agents take their cheapest paths, and what they fight over grows dearer.
#pragma once

#include <cmath>

#include "search/distances.hpp"
#include "search/router.hpp"

namespace lns2rl::search {

// A geometric schedule, for a share from 0 to 1.
inline double between(double first, double last, double share) {
  return first * std::pow(last / first, std::min(share, 1.0));
}

struct Terms {
  double step_cost = 0.02;   // of each step before arrival; a collision costs 1
  double blame = 0.1;        // what a collision adds to its slot's price, for each agent
  double decay = 0.003;      // the share of the history that a round forgets
  double bystanders = 0.01;  // the share of the other agents that a round replans
  double windows = 0.8;      // the share of replans that only mend round a collision
};

class Negotiation {
 public:
  Negotiation(const Task& task, Distances& distances, uint64_t seed);

  // Whether the tables for this many steps are of a size worth sweeping.
  static bool fits(const Task& task, int horizon);

  // Takes over the paths that are not empty, and routes the other agents, within a horizon of
  // `stretch` times the longest distance. False if stopped, or if the tables would be too large.
  bool open(const Paths& given, double stretch, const Stop& stop);
  // Replans the colliding agents and some others, then raises the prices. False if stopped.
  bool round(const Stop& stop);
  // From now on agents must arrive by this step. It must leave each time for its shortest path.
  void set_deadline(int step);

  int colliding() const { return static_cast<int>(colliding_.size()); }
  int64_t work() const { return router_.work() + work_; }
  int64_t sum_of_costs() const;
  Paths paths() const;

  Terms terms;

 private:
  struct Clash {
    int agent, step, count;
  };

  void extend(int horizon);
  void extend_if_stalled();
  void adopt(int agent, const Path& path);
  void occupy(int agent, int first, int last);
  void vacate(int agent, int first, int last);
  void replan(int agent, int around);
  void settle_accounts();
  void inspect(int agent);
  bool rotates(int agent, int step);
  void suspect(int agent, int step);

  const Task& task_;
  Distances& distances_;
  Random random_;
  Market market_;
  Router router_;
  Paths paths_;  // each as long as the horizon
  std::vector<int> arrivals_;
  std::vector<Clash> colliding_;
  // Only these agents can be in a collision, and only within their span of steps.
  std::vector<int> suspects_;
  std::vector<std::pair<int, int>> spans_;
  int horizon_ = 0, deadline_ = 1 << 30;
  int64_t work_ = 0;
  double owed_decay_ = 0;
  int fewest_colliding_ = 1 << 30, stalled_rounds_ = 0;
};

}  // namespace lns2rl::search
