#include "base/string_list.hpp"

#include <algorithm>
#include <cstring>

namespace hccc {

void StringList::push_back(std::string_view text) {
  const std::size_t start = ends_[size_];
  bytes_.grow_to(start + text.size());
  ends_.grow_to(size_ + 2);
  if (!text.empty()) std::memcpy(bytes_.data() + start, text.data(), text.size());
  ends_[++size_] = start + text.size();
}

void StringList::assign(const StringList& other) {
  bytes_.grow_to(other.bytes());
  ends_.grow_to(other.size_ + 1);
  std::copy_n(other.bytes_.data(), other.bytes(), bytes_.data());
  std::copy_n(other.ends_.data(), other.size_ + 1, ends_.data());
  size_ = other.size_;
}

}  // namespace hccc
