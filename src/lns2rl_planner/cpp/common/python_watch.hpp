// A Watch that hears Python's signals and calls its progress function while the GIL is released.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <exception>

#include "common/watch.hpp"

namespace lns2rl {

// Make and destroy it with the GIL held.
class PythonWatch : public Watch {
 public:
  PythonWatch(double limit_seconds, pybind11::object progress)
      : Watch(limit_seconds, [this](const Figures& shown) { return poll(shown); }),
        progress_(std::move(progress)) {}

  // Raises whatever interrupted the search, if anything did.
  void rethrow() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  bool poll(const Figures& shown) {
    pybind11::gil_scoped_acquire gil;
    try {
      if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
      if (!progress_.is_none()) progress_(shown);
    } catch (const pybind11::error_already_set&) {
      error_ = std::current_exception();
    }
    return !error_;
  }

  pybind11::object progress_;
  std::exception_ptr error_;
};

}  // namespace lns2rl
