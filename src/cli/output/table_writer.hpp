// Writes rows as an aligned table, as CSV, as JSON or as a workbook, one by one.
#pragma once

#include <memory>

#include "cli/base/command_line.hpp"
#include "cli/output/output.hpp"

namespace hccc::cli {

struct OutputColumn {
  enum class Kind {
    // Stays text, whatever it looks like.
    kText,
    // These two are a user's own values, and text in all formats but xlsx.
    kOwnNumber,
    kOwnTime,
    // A number whose digits a JSON reader might round.
    kAmount,
    // Any other number, a truth value, or JSON.
    kPlain,
  };
  std::string name;
  Kind kind;
};

// Unset is NULL.
using OutputRow = std::vector<std::optional<std::string>>;

// Writes through temporary files. Rows beyond a sheet's limit go on further sheets.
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
