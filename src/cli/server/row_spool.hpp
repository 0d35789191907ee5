// Whole rows, set aside in a temporary file that has no name. A view or query may give other rows
// on a second reading, so ring rows are taken from here.
#pragma once

#include <cstdio>
#include <memory>

#include "files/table_file.hpp"

namespace hccc::cli {

class RowSpool {
 public:
  RowSpool();

  void keep(Values values);
  // Passes on the rows with these ascending numbers, which count from 0.
  void replay(std::span<const std::uint64_t> rows, const std::function<void(Values)>& on_row);

 private:
  struct Closer {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };

  std::unique_ptr<std::FILE, Closer> file_;
  std::string line_;
};

}  // namespace hccc::cli
