// Writes rows as an aligned table, as CSV, as JSON or as a workbook, one by one.
#pragma once

#include "cli/base/command_line.hpp"
#include "cli/output/output.hpp"
#include "cli/output/xlsx_writer.hpp"

namespace hccc::cli {

class TableWriter {
 public:
  // `raw` leaves CSV without guards against spreadsheets.
  TableWriter(Format format, bool raw, Output& output)
      : format_(format), raw_(raw), output_(&output) {}

  void begin(std::vector<OutputColumn> columns);
  void write(OutputRow row);
  void finish();
  std::uint64_t row_count() const { return row_count_; }

 private:
  OutputRow header() const;
  void write_csv(const OutputRow& row, bool is_header);
  void write_json(const OutputRow& row);
  void write_aligned(const OutputRow& row);
  void release_held_rows();

  Format format_;
  bool raw_;
  Output* output_;
  std::vector<OutputColumn> columns_;
  std::unique_ptr<XlsxWriter> workbook_;
  std::uint64_t row_count_ = 0;
  // A table's first rows wait here, since they decide its widths.
  std::vector<OutputRow> held_;
  std::vector<std::size_t> widths_;
};

}  // namespace hccc::cli
