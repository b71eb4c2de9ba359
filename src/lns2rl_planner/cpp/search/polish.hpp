// Large neighbourhood search (Li et al., 2021): a few agents are replanned in turn round all the
// others, and the new paths are kept unless they cost more.
#pragma once

#include "search/distances.hpp"
#include "search/timetable.hpp"

namespace lns2rl::search {

class Polish {
 public:
  // All distances must have been measured, and the plan must fit a Timetable.
  Polish(const Task& task, const Distances& distances, Paths paths, uint64_t seed);

  // Gives one agent its earliest path.
  void straighten(int agent) { group_ = {agent}, replan(); }
  void straighten_all(const Stop& stop);
  // Replans a delayed agent, and some that are in its way. False if no agent is delayed.
  bool improve();

  const Paths& paths() const { return paths_; }
  int64_t sum_of_costs() const { return sum_; }
  int64_t work() const { return work_ + timetable_.work(); }

 private:
  int delay(int agent) const { return cost(paths_[agent]) - distances_.length(agent); }
  void gather(int agent, size_t size);
  void invite_holder(int step, int cell);
  void replan();

  const Task& task_;
  const Distances& distances_;
  Paths paths_;
  Random random_;
  Timetable timetable_;
  std::vector<int> group_;
  Mask avoid_;  // the starts and goals of the agents that still wait for their turn
  int64_t sum_, bound_ = 0, work_ = 0;
};

}  // namespace lns2rl::search
