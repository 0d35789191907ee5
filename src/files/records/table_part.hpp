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

}  // namespace files
}  // namespace hccc
