// What the reader of each format delivers: one file or sheet, ready for any number of passes.
#pragma once

#include "files/records/layout.hpp"

namespace hccc {
inline namespace files {

struct TablePart {
  ByteSource bytes;
  Layout layout;
  OpenRecords open;
  // Frees what it keeps between passes.
  std::function<void()> forget = {};

  // Holds no descriptor and little memory until it is opened again.
  void rest() const {
    if (forget) forget();
    bytes.origin().rest();
  }
};

// What a part needs in memory while it is read, such as the strings of a workbook. It is loaded on
// first use, and again after it was forgotten. Copies share it.
template <class Value>
class Reloadable {
 public:
  explicit Reloadable(std::function<Value()> load) : load_(std::move(load)) {}

  std::shared_ptr<const Value> get() const {
    if (!*loaded_) *loaded_ = std::make_shared<const Value>(load_());
    return *loaded_;
  }
  // A pass that is under way keeps the value until it ends.
  void forget() const { loaded_->reset(); }

 private:
  using Loaded = std::shared_ptr<const Value>;

  std::function<Value()> load_;
  std::shared_ptr<Loaded> loaded_ = std::make_shared<Loaded>();
};

}  // namespace files
}  // namespace hccc
