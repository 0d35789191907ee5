// Whole rows, set aside in a temporary file. A view or query may give other rows on a second
// reading, so ring rows are taken from here.
#pragma once

#include "files/table/table_file.hpp"
#include "ledger/runs.hpp"

namespace hccc::cli {

class RowSpool {
 public:
  RowSpool();

  void keep(Values values);
  // Passes on the rows with these ascending numbers, which count from 0. Ends the spool.
  void replay(std::span<const std::uint64_t> rows, const std::function<void(Values)>& on_row);

 private:
  // A single run. Each record is a row's number, and then its line as COPY writes it.
  Runs runs_;
  std::uint64_t row_count_ = 0;
  std::string line_;
};

}  // namespace hccc::cli
