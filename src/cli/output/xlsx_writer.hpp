// Writes rows as a workbook, through temporary files. Those beyond a sheet's limit go on further
// sheets.
#pragma once

#include <memory>

#include "cli/output/column.hpp"
#include "cli/output/output.hpp"

namespace hccc::cli {

class XlsxWriter {
 public:
  explicit XlsxWriter(std::vector<OutputColumn> columns);
  ~XlsxWriter();

  void write(const OutputRow& row);
  void finish(Output& output);

 private:
  struct Book;
  std::unique_ptr<Book> book_;
};

}  // namespace hccc::cli
