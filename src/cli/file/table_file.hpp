// A text file as a table: named columns and rows of the same width. A row that does not fit is an
// error, and every line that is passed over is either empty, a comment at the top, or in a notice.
#pragma once

#include <functional>
#include <span>

#include "api/edge_columns.hpp"
#include "base/context.hpp"
#include "cli/file/layout.hpp"

namespace hccc::cli {

// A missing value has a null data(), and so differs from empty text.
using Values = std::span<const std::string_view>;

inline bool is_missing(std::string_view value) {
  return value.data() == nullptr;
}

// Spells the flags for a hint.
std::string example_flags(const std::string& source, const std::string& target);

class TableFile {
 public:
  TableFile(const std::string& path, FileOptions options, Context& context);

  // Distinct and not empty. Columns without a name are column1, column2 and so on.
  const std::vector<std::string>& names() const { return names_; }
  bool has_header() const { return !layout_.header.empty(); }
  char delimiter() const { return layout_.delimiter; }
  const FileOptions& options() const { return options_; }
  const RawInput& input() const { return input_; }

  // By name, in any letter case and with spaces for underscores, or by position from 1.
  std::size_t column(const std::string& name) const;
  // A file without a header has them first, unless they are named.
  EdgeColumns edge_columns(const std::optional<std::string>& source,
                           const std::optional<std::string>& target) const;

  // Passes on the values of `columns`, which are valid UTF-8. Nothing can be read after the last.
  enum class Pass { kEarlier, kLast };
  using OnRow = std::function<void(Values values, std::uint64_t line)>;
  void scan(std::span<const std::size_t> columns, Pass pass, const OnRow& on_row);
  void notice(std::uint64_t line, const std::string& message, const std::string& hint) const;

 private:
  void check_text(std::string_view text, std::uint64_t line) const;

  RawInput input_;
  FileOptions options_;
  Context* context_;
  Layout layout_;
  std::vector<std::string> names_;
};

}  // namespace hccc::cli
