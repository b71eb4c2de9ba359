// One step for all agents by priority inheritance with backtracking (Okumura et al., 2022), with
// the swap operation of LaCAM* (Okumura, 2023).
#pragma once

#include "search/distances.hpp"
#include "search/random.hpp"

namespace lns2rl::search {

using Arrangement = std::vector<int>;  // a cell for each agent

class Pibt {
 public:
  Pibt(const Task& task, const Distances& distances, Random& random);

  // Finds the arrangement after `now`. Agents choose in `order`, and the first of them must go to
  // the `forced` cells. Returns the place in the order at which that failed, or -1.
  int step(const Arrangement& now, const std::vector<uint16_t>& order,
           const std::vector<int>& forced, Arrangement& next);

 private:
  bool choose(int agent, int pusher, int depth);
  bool may_enter(int agent, int cell) const;
  void book(int agent, int cell) { next_[agent] = cell, booked_[cell] = 1; }
  int swap_partner(int agent, int wanted) const;
  bool must_swap(int pusher, int blocker, int behind, int ahead) const;
  bool can_swap(int behind, int ahead) const;
  int exits(int behind, int cell, int& last) const;

  const Task& task_;
  const Distances& distances_;
  Random& random_;
  const int* now_ = nullptr;
  int* next_ = nullptr;
  std::vector<int> holder_;
  Mask booked_, degree_;
};

}  // namespace lns2rl::search
