// Conversions between Python's arrays of (row, col) and the search's cells.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <stdexcept>

#include "lns/search.hpp"

namespace lns2rl::lns {

namespace py = pybind11;

template <class Value>
using Input = py::array_t<Value, py::array::c_style | py::array::forcecast>;

inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

inline Path to_cells(const World& world, const Input<int>& pairs) {
  require(pairs.ndim() == 2 && pairs.shape(0) > 0 && pairs.shape(1) == 2, "expected (row, col)s");
  Path cells;
  for (py::ssize_t i = 0; i < pairs.shape(0); ++i) {
    const int cell = world.cell(pairs.at(i, 0), pairs.at(i, 1));
    require(cell >= 0 && cell < world.cells && world.free[cell], "a cell is not free");
    cells.push_back(cell);
  }
  return cells;
}

inline py::array_t<int> to_pairs(const World& world, const Path& path) {
  py::array_t<int> pairs({static_cast<py::ssize_t>(path.size()), py::ssize_t{2}});
  int* out = pairs.mutable_data();
  for (const int cell : path) *out++ = world.row(cell), *out++ = world.col(cell);
  return pairs;
}

void bind_episodes(py::module_& module);

}  // namespace lns2rl::lns
