#include "search/router.hpp"

#include <climits>

namespace lns2rl::search {
namespace {

// A little noise on every cell keeps agents from all making the same choice among equals.
constexpr int kNoise = 2;
constexpr int kSheets = 7;

struct Layer {
  const Price* before;
  Price* now;
  const Price* cell;
  const Price* passage[4];
  const Price* wall;
  int width, begin, end, cells;
};

#define AT(pointer) (*reinterpret_cast<const Lanes*>(pointer))
#define LOWER(least, other)                \
  {                                        \
    const Lanes rival = other;             \
    least = rival < least ? rival : least; \
  }

// Fills [begin, end) of a layer from the one before, and returns its least value.
LNS2RL_VECTORISED int relax(const Layer& given) {
  const Layer layer = given;  // a copy cannot alias the stores
  const Lanes infinite = Lanes{} + kInfinite;
  const ptrdiff_t width = layer.width;
  Lanes lowest = infinite;
  for (ptrdiff_t c = layer.begin; c < layer.end; c += kLanes) {
    const Price* before = layer.before + c;
    Lanes least = AT(before - 1) + AT(layer.passage[0] + c);
    LOWER(least, AT(before + 1) + AT(layer.passage[1] + c));
    LOWER(least, AT(before - width) + AT(layer.passage[2] + c));
    LOWER(least, AT(before + width) + AT(layer.passage[3] + c));
    LOWER(least, AT(before));
    least += AT(layer.cell + c);
    const Lanes wall = AT(layer.wall + c);
    LOWER(least, infinite);
    least += wall;
    LOWER(least, infinite);
    *reinterpret_cast<Lanes*>(layer.now + c) = least;
    LOWER(lowest, least);
  }
  // The next layer's band is at most a row wider, and reads one row further still.
  const int margin = 2 * layer.width + kLanes;
  for (int c = layer.begin - kLanes; c >= 0 && c + kLanes > layer.begin - margin; c -= kLanes) {
    *reinterpret_cast<Lanes*>(layer.now + c) = infinite;
  }
  for (int c = layer.end; c < layer.cells && c < layer.end + margin; c += kLanes) {
    *reinterpret_cast<Lanes*>(layer.now + c) = infinite;
  }
  Price lanes[kLanes], least = kInfinite;
  *reinterpret_cast<Lanes*>(lanes) = lowest;
#pragma GCC unroll 1
  for (Price lane : lanes) least = std::min(least, lane);
  return least;
}

#undef AT
#undef LOWER

}  // namespace

Router::Router(const Task& task, const Market& market, Random& random)
    : task_(task), market_(market), random_(random), guard_(round_up(task.width + 1, 2 * kLanes)) {
  for (const Mask& zone : task.zones) {
    Table<Price>& wall = walls_.emplace_back(task.cells * kSheets);
    for (int cell = 0; cell < task.cells * kSheets; ++cell) {
      wall[cell] = zone[cell % task.cells] ? random.below(kNoise + 1) : kInfinite;
    }
  }
}

int Router::price_of(const Path& path, int first, int last) const {
  const Price* prices = market_.prices();
  int sum = 0;
  for (int step = first + 1; step <= last; ++step) {
    const int from = path[step - 1], to = path[step];
    sum += prices[market_.slot(step, to)] + kNoise;
    sum += (from != to) * prices[market_.passage(step, Task::direction(from, to), to)];
  }
  return sum;
}

bool Router::reroute(int agent, Path& path, Stretch stretch, double step_cost) {
  const auto [first, last, to_rest] = stretch;
  const int width = task_.width, from = path[first], to = path[last];
  const Price* prices = market_.prices();
  const size_t needed = 2 * guard_ + static_cast<size_t>(last - first + 1) * task_.cells;
  if (reach_.size() < needed) reach_.resize(needed, kInfinite);

  double best = INT_MAX;
  int arrival = -1;
  if (to_rest) {
    const int horizon = cost(path);
    rest_.resize(horizon + 1);
    rest_[horizon] = 0;
    for (int step = horizon; step > first; --step) {
      rest_[step - 1] = rest_[step] + prices[market_.slot(step, to)];
    }
    int home = last;
    while (home > first && path[home - 1] == to) --home;
    best = price_of(path, first, home) + step_cost * (home - first) + rest_[home] + 0.01;
    if (from == to && rest_[first] < best) best = rest_[first], arrival = first;
  }

  std::fill_n(layer(0), task_.cells, kInfinite);
  layer(0)[from] = 0;
  const int from_row = from / width, to_row = to / width;
  const double steps_per_price = 1 / step_cost;
  int end = last;  // no later arrival can be the cheapest
  for (int step = first + 1; step <= end; ++step) {
    const int gone = step - first, left = end - step;
    const int top = std::max({1, from_row - gone, to_row - left});
    const int bottom = std::min({task_.rows - 2, from_row + gone, to_row + left});
    if (top > bottom) break;
    Layer next{layer(gone - 1),
               layer(gone),
               prices + market_.slot(step, 0),
               {},
               walls_[task_.zone_of[agent]].data() + random_.below(kSheets) * task_.cells,
               width,
               top * width / kLanes * kLanes,
               round_up((bottom + 1) * width - 1, kLanes),
               task_.cells};
    for (int d = 0; d < 4; ++d) next.passage[d] = prices + market_.passage(step, d, 0);
    const int least = relax(next);
    work_ += (next.end - next.begin) / kLanes + 8;
    if (!to_rest) {
      if (step == last && next.now[to] < kInfinite) arrival = last;
      continue;
    }
    if (top <= to_row && to_row <= bottom && next.now[to] < kInfinite) {
      const double total = next.now[to] + step_cost * gone + rest_[step];
      if (total < best) best = total, arrival = step;
    }
    end = static_cast<int>(std::min<double>(end, first + (best - least) * steps_per_price));
  }
  if (arrival < 0) return false;
  std::fill(path.begin() + arrival, path.begin() + last, to);
  trace_back(path, first, arrival);
  return true;
}

void Router::trace_back(Path& path, int first, int last) {
  const Price* prices = market_.prices();
  const auto moves = task_.moves();
  const int back[] = {moves[0], moves[1], moves[2], moves[3], 0};
  for (int step = last; step > first; --step) {
    const Price* before = layer(step - 1 - first);
    const int to = path[step];
    // A key is the price, then random bits that break ties, then the direction.
    uint64_t bits = random_.next();
    uint32_t least = uint32_t{before[to]} << 11 | (bits & 0x7f8) | 4;
    for (int d = 0; d < 4; ++d) {
      const uint32_t price = before[to - moves[d]] + prices[market_.passage(step, d, to)];
      least = std::min<uint32_t>(least, price << 11 | ((bits >>= 8) & 0x7f8) | d);
    }
    path[step - 1] = to - back[least & 7];
  }
}

}  // namespace lns2rl::search
