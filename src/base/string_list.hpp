// Byte strings packed end to end.
#pragma once

#include <string_view>

#include "base/memory.hpp"

namespace hccc {

class StringList {
 public:
  void push_back(std::string_view text);
  void assign(const StringList& other);
  void clear() { size_ = 0; }
  std::size_t size() const { return size_; }
  std::size_t bytes() const { return ends_[size_]; }
  std::string_view operator[](std::size_t i) const {
    return {bytes_.data() + ends_[i], ends_[i + 1] - ends_[i]};
  }
  void prefetch_bounds(std::size_t i) const { start_loading(&ends_[i]); }

 private:
  Buffer<char> bytes_ = Buffer<char>(64);
  Buffer<std::size_t> ends_ = Buffer<std::size_t>(1);
  std::size_t size_ = 0;
};

}  // namespace hccc
