// The grid, its agents, and each agent's distances to its goal.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <random>
#include <vector>

namespace lns2rl::lns {

using Path = std::vector<int>;  // a cell for each step
using Random = std::mt19937_64;

constexpr int kActions = 5;  // stay, east, south, west, north
constexpr std::array<int, kActions> kOpposite = {0, 3, 4, 1, 2};
constexpr int kReach = 4;  // of an agent's view; a blocked margin this wide spares bounds checks
constexpr uint16_t kFar = 0xffff;

inline int below(Random& random, size_t count) { return static_cast<int>(random() % count); }

class World {
 public:
  World(int height, int width)
      : stride(width + kReach),
        cells((height + 2 * kReach + 3) * stride + 16),
        offsets{0, 1, stride, -1, -stride},
        free(cells) {}

  // A further row above and below lets the rim of a view look at its neighbours.
  int cell(int row, int col) const { return (row + kReach + 1) * stride + col + kReach; }
  int row(int cell) const { return (cell - kReach) / stride - kReach - 1; }
  int col(int cell) const { return (cell - kReach) % stride; }
  int agents() const { return static_cast<int>(starts.size()); }

  int action(int from, int to) const {
    const int step = to - from;
    return (step == 1) + 2 * (step == stride) + 3 * (step == -1) + 4 * (step == -stride);
  }

  // kFar marks every cell that the agent may not enter: blocked, cut off or outside its zone.
  const std::vector<uint16_t>& distances(int agent) const {
    distances_.resize(agents());
    auto& table = distances_[agent];
    if (!table.empty()) return table;
    const auto zone = zones.find(agent);
    const auto& open = zone == zones.end() ? free : zone->second;
    table.assign(cells, kFar);
    table[goals[agent]] = 0;
    std::vector<int> queue{goals[agent]};
    for (size_t head = 0; head < queue.size(); ++head) {
      const int here = queue[head];
      for (int action = 1; action < kActions; ++action) {
        const int next = here + offsets[action];
        if (!open[next] || table[next] != kFar) continue;
        table[next] = std::min(table[here] + 1, kFar - 1);
        queue.push_back(next);
      }
    }
    return table;
  }

  int stride;
  int cells;
  std::array<int, kActions> offsets;
  std::vector<uint8_t> free;
  std::vector<int> starts, goals;
  std::map<int, std::vector<uint8_t>> zones;  // each a subset of `free`

 private:
  mutable std::vector<std::vector<uint16_t>> distances_;
};

inline int at(const Path& path, int time) {
  return time < static_cast<int>(path.size()) ? path[time] : path.back();
}

// Cuts the path at its last move.
inline void trim(Path& path) {
  while (path.size() > 1 && path[path.size() - 2] == path.back()) path.pop_back();
}

}  // namespace lns2rl::lns
