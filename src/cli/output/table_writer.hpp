// Writes rows as an aligned table, as CSV, as JSON or as a workbook, one by one.
#pragma once

#include "cli/base/job.hpp"
#include "cli/output/output.hpp"
#include "cli/output/xlsx_writer.hpp"

namespace hccc::cli {

class TableWriter {
 public:
  using Column = OutputColumn;
  using Kind = Column::Kind;
  using Row = OutputRow;

  // `raw` leaves CSV without guards against spreadsheets.
  TableWriter(Format format, bool raw, Output& output)
      : format_(format), raw_(raw), output_(&output) {}

  void begin(std::vector<Column> columns);
  void write(Row row);
  void finish();
  std::uint64_t row_count() const { return row_count_; }

 private:
  Row header() const;
  void write_csv(const Row& row, bool is_header);
  void write_json(const Row& row);
  void write_aligned(const Row& row);
  void release_held_rows();

  Format format_;
  bool raw_;
  Output* output_;
  std::vector<Column> columns_;
  std::unique_ptr<XlsxWriter> workbook_;
  std::uint64_t row_count_ = 0;
  // A table's first rows wait here, since they decide its widths.
  std::vector<Row> held_;
  std::vector<std::size_t> widths_;
};

}  // namespace hccc::cli
