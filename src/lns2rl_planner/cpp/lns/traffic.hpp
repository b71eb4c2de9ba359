// The soft obstacles around the present step, as planes over the grid.
#pragma once

#include "lns/path_table.hpp"

namespace lns2rl::lns {

constexpr int kPast = 2;     // beta_l
constexpr int kFuture = 15;  // beta_h

class Traffic {
 public:
  // Plane `action` counts those that arrive on a cell by that action; kAnyAction counts them all.
  static constexpr int kAnyAction = kActions;

  // `table` holds the soft obstacles alone; `cells` are the controlled agents' starts.
  Traffic(const World& world, const PathTable& table, const std::vector<int>& cells);

  // Moves on a step, in which the controlled agents took `actions` and arrived on `cells`.
  void advance(const std::vector<int>& cells, const std::vector<int>& actions);

  // For times from now to now + kFuture.
  const uint8_t* arrivals(int time, int plane) const {
    return &layers_[(static_cast<size_t>(time % kKept) * kPlanes + plane) * cells_];
  }
  // U of equation 2: soft obstacles from now - kPast to now + kFuture, and agents up to now.
  const float* usage(int plane) const { return &usage_[static_cast<size_t>(plane) * cells_]; }

 private:
  static constexpr int kPlanes = kActions + 1;
  static constexpr int kKept = kPast + 1 + kFuture;
  struct Arrival {
    int cell, action;
  };

  void reveal(int time);
  void use(int time, Arrival arrival);

  const World& world_;
  int cells_;
  int now_ = 0;
  std::vector<const Path*> paths_;
  std::vector<uint8_t> layers_;
  std::vector<float> usage_;
  std::array<std::vector<Arrival>, kKept> counted_;
};

}  // namespace lns2rl::lns
