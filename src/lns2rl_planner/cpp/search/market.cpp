#include "search/market.hpp"

namespace lns2rl::search {
namespace {

LNS2RL_VECTORISED void fade(uint16_t* __restrict history, Price* __restrict price,
                            const uint32_t* __restrict tenants, int count, uint16_t keep) {
  for (int i = 0; i < count; ++i) {
    history[i] = uint32_t{history[i]} * keep >> 16;
    price[i] = Market::price(history[i], tenants[i]);
  }
}

}  // namespace

Market::Market(const Task& task) : stride_(slots_per_step(task)) {
  const int cells = task.cells, width = task.width;
  if (task.rule == Rule::kHoldCells) {
    via_ = {-1, 1, -width, width};
  } else {
    via_ = {cells, cells + 1, 2 * cells, 2 * cells + width};
  }
}

void Market::extend(int horizon) {
  const size_t size = slot(horizon + 2, 0);  // vectors read a little past the last step
  price_.resize(size), history_.resize(size), tenants_.resize(size);
}

void Market::decay(double keep, int last_step) {
  fade(history_.data(), price_.data(), tenants_.data(), slot(last_step + 1, 0), keep * 0xffff);
}

}  // namespace lns2rl::search
