#include <unistd.h>
#include <xlsxwriter.h>

#include <cmath>
#include <regex>

#include "cli/output/table_writer.hpp"
#include "files/descriptors.hpp"
#include "files/raw_input.hpp"
#include "files/text.hpp"
#include "files/values/dates.hpp"
#include "ledger/decimal.hpp"

namespace hccc::cli {
namespace {

void check_xlsx(lxw_error status) {
  if (status == LXW_NO_ERROR) return;
  if (status == LXW_ERROR_MAX_STRING_LENGTH_EXCEEDED) {
    throw Error(sqlstate::kProgramLimit, "a value is longer than the 32,767 characters of a cell",
                "Pass --format csv or --format json.");
  }
  throw Error(kIoError, std::string("cannot write the workbook: ") + lxw_strerror(status),
              "Set TMPDIR to a folder with room for it.");
}

// In a workbook, _x0041_ stands for A.
std::string cell_text(const std::string& text) {
  if (text.find("_x") == std::string::npos) return text;
  static const std::regex escape("_(?=x[0-9A-Fa-f]{4}_)");
  return std::regex_replace(text, escape, "_x005F_");
}

}  // namespace

struct XlsxWriter::Book {
  using Kind = OutputColumn::Kind;

  explicit Book(std::vector<OutputColumn> all) : columns(std::move(all)) {
    lxw_workbook_options options{};
    options.constant_memory = LXW_TRUE;
    options.tmpdir = std::getenv("TMPDIR");
    if (file >= 0) workbook.reset(workbook_new_opt(path.c_str(), &options));
    if (!workbook) check_xlsx(LXW_ERROR_CREATING_TMPFILE);
    for (const auto& [format, code] :
         {std::pair(&date, "yyyy-mm-dd"), {&time, "yyyy-mm-dd hh:mm:ss"}}) {
      *format = workbook_add_format(workbook.get());
      format_set_num_format(*format, code);
    }
    add_sheet();
  }
  ~Book() { close(file); }

  void add_sheet() {
    sheet = workbook_add_worksheet(workbook.get(), nullptr);
    if (sheet == nullptr) check_xlsx(LXW_ERROR_CREATING_TMPFILE);
    // A date that does not fit is shown as ####.
    check_xlsx(worksheet_set_column(sheet, 0, columns.size() - 1, 19, nullptr));
    worksheet_freeze_panes(sheet, 1, 0);
    row = 0;
    for (std::size_t i = 0; i < columns.size(); ++i)
      check_xlsx(write(i, columns[i].name, Kind::kText));
  }

  // What a spreadsheet cannot hold stays text: an infinity, an early date, or a long serial number.
  lxw_error write(lxw_col_t column, const std::string& text, Kind kind) const {
    if (kind == Kind::kOwnTime) {
      const std::optional<Moment> moment = read_moment(text, DateOrder::kYearFirst);
      const double days = moment ? static_cast<double>(moment->micros) / kMicrosPerDay + 25'569 : 0;
      if (days > 60 && !moment->depends_on_order)
        return worksheet_write_number(sheet, row, column, days, moment->has_time ? time : date);
    } else if (kind == Kind::kPlain && (text == "true" || text == "false")) {
      return worksheet_write_boolean(sheet, row, column, text == "true" ? 1 : 0, nullptr);
    } else if (kind != Kind::kText &&
               (kind != Kind::kOwnNumber || text.size() <= 15 || !is_all_digits(text))) {
      const std::optional<Decimal> number = Decimal::parse(text);
      if (number && std::isfinite(number->to_double()))
        return worksheet_write_number(sheet, row, column, number->to_double(), nullptr);
    }
    return worksheet_write_string(sheet, row, column, cell_text(text).c_str(), nullptr);
  }

  std::vector<OutputColumn> columns;
  int file = open_nameless_file();
  // The library wants a path.
  std::string path = "/proc/self/fd/" + std::to_string(file);
  std::unique_ptr<lxw_workbook, void (*)(lxw_workbook*)> workbook{nullptr, lxw_workbook_free};
  lxw_worksheet* sheet = nullptr;
  lxw_row_t row = 0;
  lxw_format* date = nullptr;
  lxw_format* time = nullptr;
};

XlsxWriter::XlsxWriter(std::vector<OutputColumn> columns)
    : book_(std::make_unique<Book>(std::move(columns))) {}
XlsxWriter::~XlsxWriter() = default;

void XlsxWriter::write(const OutputRow& row) {
  if (book_->row + 1 == LXW_ROW_MAX) book_->add_sheet();
  ++book_->row;
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (row[i]) check_xlsx(book_->write(i, *row[i], book_->columns[i].kind));
  }
}

void XlsxWriter::finish(Output& output) {
  check_xlsx(workbook_close(book_->workbook.release()));
  RawInput written(book_->path);
  std::string piece(std::size_t{64} << 10, 0);
  while (const std::size_t got = written.read(written.position(), piece.data(), piece.size()))
    output.write({piece.data(), got});
}

}  // namespace hccc::cli
