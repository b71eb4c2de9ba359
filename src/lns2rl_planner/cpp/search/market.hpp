// What agents compete for, and its price.
#pragma once

#include "search/simd.hpp"
#include "search/task.hpp"

namespace lns2rl::search {

using Price = uint16_t;
constexpr Price kInfinite = 0x7fff;  // the sum of two prices never overflows
constexpr Price kCollision = 128;    // of sharing a slot that has no history

// A slot is a cell at a step, or the passage that a move takes. The passage is the edge between
// the two cells, or under Rule::kHoldCells the cell that is being left.
class Market {
 public:
  explicit Market(const Task& task);

  static int slots_per_step(const Task& task) {
    return task.cells * (task.rule == Rule::kHoldCells ? 1 : 3);
  }
  void extend(int horizon);

  int slot(int step, int cell) const { return step * stride_ + cell; }
  int passage(int step, int direction, int to) const { return slot(step, to) + via_[direction]; }
  const Price* prices() const { return price_.data(); }

  int users(int slot) const { return tenants_[slot] & kCountMask; }
  int sole_user(int slot) const { return tenants_[slot] >> kCountBits; }
  void enter(int slot, int agent) { tenants_[slot] += ticket(agent), reprice(slot); }
  void leave(int slot, int agent) { tenants_[slot] -= ticket(agent), reprice(slot); }

  void blame(int slot, int amount) {
    history_[slot] = std::min(history_[slot] + amount, 0xffff);
    reprice(slot);
  }
  // Keeps this share of the history, up to a step.
  void decay(double keep, int last_step);

  static constexpr int kFineBits = 4;  // history is finer than prices, so that it can decay slowly
  static Price price(uint16_t history, uint16_t users) {
    constexpr uint16_t kMostUsers = 6;  // keeps the price below kInfinite
    const uint16_t past = history >> kFineBits;
    return past + std::min(users, kMostUsers) * (kCollision + past);
  }

 private:
  static constexpr int kCountBits = 16, kCountMask = (1 << kCountBits) - 1;
  // A slot sums its users' tickets: that counts them, and names the user when there is one.
  static uint32_t ticket(int agent) { return (static_cast<uint32_t>(agent) << kCountBits) + 1; }
  void reprice(int slot) { price_[slot] = price(history_[slot], users(slot)); }

  int stride_;
  std::array<int, 4> via_;
  Table<Price> price_;
  Table<uint16_t> history_;
  Table<uint32_t> tenants_;
};

}  // namespace lns2rl::search
