#include "search/distances.hpp"

#include <stdexcept>

namespace lns2rl::search {

Distances::Distances(const Task& task)
    : task_(task), codes_(task.agents()), lengths_(task.agents(), -1), queue_(task.cells + 1) {}

void Distances::measure(int agent) {
  if (lengths_[agent] >= 0) return;
  open_ = task_.zone(agent);
  scratch_.assign(task_.cells, kOutside);
  uint8_t* const open = open_.data();
  uint8_t* const codes = scratch_.data();
  int* const queue = queue_.data();
  const auto moves = task_.moves();
  const int start = task_.starts[agent];
  int head = 0, tail = 0;
  queue[tail++] = task_.goals[agent];
  open[queue[0]] = 0;
  for (int depth = 0; head < tail; ++depth) {
    if (lengths_[agent] < 0 && !open[start]) lengths_[agent] = depth;
    const uint8_t code = depth % 3;
    for (const int end = tail; head < end; ++head) {
      const int cell = queue[head];
      codes[cell] = code;
      for (int by : moves) {  // without a branch, which could not be predicted
        queue[tail] = cell + by;
        tail += open[cell + by];
        open[cell + by] = 0;
      }
    }
  }
  if (lengths_[agent] < 0) throw std::invalid_argument("a goal is cut off from its start");
  std::vector<uint8_t> packed(task_.cells / 4);
  for (size_t i = 0; i < packed.size(); ++i) {
    packed[i] =
        codes[4 * i] | codes[4 * i + 1] << 2 | codes[4 * i + 2] << 4 | codes[4 * i + 3] << 6;
  }
  codes_[agent] = std::move(packed);
}

bool Distances::measure_all(const Stop& stop) {
  for (int agent = 0; agent < task_.agents(); ++agent) {
    if (lengths_[agent] < 0 && stop()) return false;
    measure(agent);
  }
  return true;
}

Path Distances::shortest_path(int agent) const {
  Path path{task_.starts[agent]};
  while (path.back() != task_.goals[agent]) {
    for (int by : task_.moves()) {
      if (closer(agent, path.back(), path.back() + by)) path.push_back(path.back() + by);
    }
  }
  return path;
}

}  // namespace lns2rl::search
