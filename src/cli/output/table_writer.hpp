// Writes rows as an aligned table, as CSV or as JSON, one by one.
#pragma once

#include "cli/base/job.hpp"
#include "cli/output/output.hpp"

namespace hccc::cli {

class TableWriter {
 public:
  enum class Kind {
    // Stays text, whatever it looks like.
    kText,
    // A user's value: text, or a number or a date that a spreadsheet may take as one.
    kAny,
    // A number whose digits a JSON reader might round.
    kAmount,
    // Any other number, a truth value, or JSON.
    kPlain,
  };
  struct Column {
    std::string name;
    Kind kind;
  };
  // Unset is NULL.
  using Row = std::vector<std::optional<std::string>>;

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
  std::uint64_t row_count_ = 0;
  // A table's first rows wait here, since they decide its widths.
  std::vector<Row> held_;
  std::vector<std::size_t> widths_;
};

}  // namespace hccc::cli
