// Gives a variable another value for the length of a scope.
#pragma once

#include <utility>

namespace hccc {

template <class T>
class Override {
 public:
  Override(T& variable, T value) : variable_(&variable), before_(std::exchange(variable, value)) {}
  ~Override() { *variable_ = before_; }
  Override(const Override&) = delete;
  Override& operator=(const Override&) = delete;

 private:
  T* variable_;
  T before_;
};

}  // namespace hccc
