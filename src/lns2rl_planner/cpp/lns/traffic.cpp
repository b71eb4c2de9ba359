#include "lns/traffic.hpp"

namespace lns2rl::lns {

Traffic::Traffic(const World& world, const PathTable& table, const std::vector<int>& cells)
    : world_(world),
      cells_(world.cells),
      layers_(static_cast<size_t>(kKept) * kPlanes * cells_),
      usage_(static_cast<size_t>(kPlanes) * cells_) {
  for (int agent = 0; agent < world.agents(); ++agent) {
    if (!table.path(agent).empty()) paths_.push_back(&table.path(agent));
  }
  for (int time = 0; time <= kFuture; ++time) reveal(time);
  for (const int cell : cells) use(0, {cell, 0});
}

void Traffic::advance(const std::vector<int>& cells, const std::vector<int>& actions) {
  reveal(++now_ + kFuture);
  for (size_t i = 0; i < cells.size(); ++i) use(now_, {cells[i], actions[i]});
}

inline void Traffic::use(int time, Arrival arrival) {
  ++usage_[arrival.action * cells_ + arrival.cell];
  ++usage_[kAnyAction * cells_ + arrival.cell];
  counted_[time % kKept].push_back(arrival);
}

// The new step takes the place of the one that has just left the window.
void Traffic::reveal(int time) {
  uint8_t* layer = &layers_[static_cast<size_t>(time % kKept) * kPlanes * cells_];
  for (const auto [cell, action] : counted_[time % kKept]) {
    for (const int index : {action * cells_ + cell, kAnyAction * cells_ + cell}) {
      --usage_[index];
      layer[index] = 0;
    }
  }
  counted_[time % kKept].clear();
  for (const Path* path : paths_) {
    const int cell = at(*path, time);
    const int action = world_.action(at(*path, std::max(time - 1, 0)), cell);
    for (const int index : {action * cells_ + cell, kAnyAction * cells_ + cell}) {
      layer[index] += layer[index] < 255;
    }
    use(time, {cell, action});
  }
}

}  // namespace lns2rl::lns
