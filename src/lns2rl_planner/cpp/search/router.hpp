// One agent's cheapest path under the market's prices: an exact sweep, a layer for each step.
#pragma once

#include "search/market.hpp"
#include "search/random.hpp"

namespace lns2rl::search {

// The steps of a path that may change: those after `first`, up to `last`.
struct Stretch {
  int first, last;
  bool to_rest;  // the agent may come to rest at any step; otherwise its cell at `last` is fixed
};

class Router {
 public:
  Router(const Task& task, const Market& market, Random& random);

  // Rewrites the stretch of `path`, which the market must not count. Its present price
  // bounds the sweep. False if nothing affordable was found, which leaves it as it is.
  bool reroute(int agent, Path& path, Stretch stretch, double step_cost);

  int64_t work() const { return work_; }  // in vectors swept

 private:
  int price_of(const Path& path, int first, int last) const;
  void trace_back(Path& path, int first, int last);
  Price* layer(int index) { return &reach_[guard_ + static_cast<size_t>(index) * task_.cells]; }

  const Task& task_;
  const Market& market_;
  Random& random_;
  const int guard_;
  std::vector<Table<Price>> walls_;  // for each zone, several sheets of walls and noise
  Table<Price> reach_;               // the least price of being on each cell at each step
  std::vector<int> rest_;            // the price of resting on the goal after each step
  int64_t work_ = 0;
};

}  // namespace lns2rl::search
