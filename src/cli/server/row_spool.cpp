#include "cli/server/row_spool.hpp"

#include <cerrno>
#include <cstring>

#include "cli/edges/temp_file.hpp"
#include "cli/server/database.hpp"
#include "files/raw_input.hpp"

namespace hccc::cli {
namespace {

Error spool_fault(const char* /*action*/) {
  const std::string reason = std::strerror(errno);
  return {kIoError, "cannot keep a copy of the rows: " + reason,
          "Set TMPDIR to a folder with room for it."};
}

}  // namespace

RowSpool::RowSpool() : runs_(temp_files(spool_fault)) {}

void RowSpool::keep(Values values) {
  line_.clear();
  append_copy_line(values, line_);
  runs_.put(row_count_++);
  runs_.put(line_);
}

void RowSpool::replay(std::span<const std::uint64_t> rows,
                      const std::function<void(Values)>& on_row) {
  if (rows.empty()) return;
  runs_.end_run();
  Vector<char> line;
  std::vector<std::string_view> values;
  const auto read_row = [&](std::uint64_t row, RunReader& reader) {
    reader.text(line);
    if (rows.empty() || rows.front() != row) return;
    rows = rows.subspan(1);
    split_copy_line(line, values);
    on_row(values);
  };
  runs_.merge([](RunReader& reader) { return reader.number(); }, std::less(), read_row);
}

}  // namespace hccc::cli
