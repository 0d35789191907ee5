#include "cli/sources/rate_files.hpp"

#include "columns/column_words.hpp"
#include "files/table/column_types.hpp"
#include "files/text.hpp"
#include "ledger/decimal.hpp"

namespace hccc::cli {
namespace {

constexpr const char* kRateRows =
    "Give each currency a row with its value in a common unit, as in JPY,0.00625.";

// The currency's and the rate's. Empty for one row that has a column for each currency.
std::vector<TypedColumn> choose_rate_columns(TableFile& file) {
  std::vector<std::size_t> texts;
  std::vector<std::size_t> numbers;
  const bool has_one_row = file.peek(1, [&](Values row, FileLine /*place*/) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (!is_missing(row[i])) (read_any_number(row[i]) ? numbers : texts).push_back(i);
    }
  });
  const ColumnWords words(file.names());
  const auto narrow = [&](std::vector<std::size_t>& columns, std::string_view list) {
    if (columns.size() > 1)
      std::erase_if(columns, [&](std::size_t i) { return !words.has_only(i, list); });
  };
  if (texts.empty() && has_one_row && file.parts()[0].layout.rows_only) return {};
  // Currencies may be numbered.
  if (texts.empty() && file.names().size() == 2) return {{0}, {1, Role::kNumber}};
  narrow(texts, "currency ccy code iso symbol token asset");
  narrow(numbers, "rate fx exchange value");
  if (texts.size() == 1 && numbers.size() == 1) return {{texts[0]}, {numbers[0], Role::kNumber}};
  throw file.fault({}, "cannot tell which columns hold the currency and its rate", kRateRows);
}

}  // namespace

void read_rate_files(CommandLine& args, Context& context) {
  std::vector<std::string> rates = args.options().list("rates");
  for (const std::string& path : args.rate_files) {
    TableFile file({&path, 1}, args.file_options.for_another_file(), context);
    const auto add = [&](std::string_view currency, std::string_view number, FileLine place) {
      const std::optional<Decimal> rate = Decimal::parse(number);
      if (!rate || !rate->is_finite() || rate->coefficient() <= 0)
        throw file.fault(place, "the rate of " + shown(currency) + " is not above 0", kRateRows);
      rates.push_back(std::string(currency).append("=").append(number));
    };
    std::vector<TypedColumn> columns = choose_rate_columns(file);
    const bool goes_by_column = columns.empty();
    for (std::size_t i = 0; goes_by_column && i < file.names().size(); ++i)
      columns.push_back({i, Role::kNumber});
    infer_formats(file, std::span(columns).subspan(goes_by_column ? 0 : 1));
    scan_typed(file, columns, TableFile::Pass::kLast, [&](Values row, FileLine place) {
      if (!goes_by_column) return add(row[0], row[1], place);
      for (std::size_t i = 0; i < row.size(); ++i) add(file.names()[i], row[i], place);
    });
  }
  if (!args.rate_files.empty()) args.analysis.options.set("rates", std::move(rates));
}

}  // namespace hccc::cli
