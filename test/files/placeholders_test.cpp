// Words such as n/a in a column of times or amounts that nobody asked for.
#include "reading.hpp"

namespace hccc {
inline namespace files {
namespace {

// The values and then the notices, or else the error.
std::string read_excused(const std::string& lines, Role role) {
  std::string bytes = "from;to;x\na;b;";
  for (const char c : lines) bytes += c == '\n' ? "\na;b;" : std::string(1, c);
  const MemoryFiles files({bytes});
  std::string values;
  std::string notices;
  Host host;
  host.notice = [&](const Notice& notice) { notices += notice.message + ": " + notice.quote; };
  Context context(host);
  try {
    TableFile file(files.paths, {}, context);
    file.excuse_placeholders(2);
    std::vector<TypedColumn> columns = {{2, role}};
    infer_formats(file, columns);
    scan_typed(file, columns, TableFile::Pass::kLast, [&](Values row, FileLine /*place*/) {
      values += text_of(row[0]).value_or("NULL") + " ";
    });
  } catch (const Error& error) {
    return error.what();
  }
  return values + notices;
}

TEST(Placeholders, AreMissingValuesWhereverTheyStand) {
  for (const std::string word : {"n/a", "-", "#DIV/0!", "<nil>", "00.00.0000", "unknown"}) {
    const std::string notice =
        "took a placeholder in column \"x\" for a missing value (2 rows in all): \"" + word + "\"";
    EXPECT_EQ(read_excused(word + "\n1,5\n0,00\n" + word, Role::kNumber),
              "NULL 1.5 0.00 NULL " + notice);
    EXPECT_EQ(read_excused(word + "\n" + word + "\n13.01.2025", Role::kTime),
              "NULL NULL 2025-01-13 " + notice);
  }
  EXPECT_EQ(read_excused("n/a\nb", Role::kAny), "n/a b ");
}

TEST(Placeholders, AValueThatMayMeanSomethingIsNone) {
  EXPECT_PRED_FORMAT2(IsSubstring, "is not a number", read_excused("7\n1.2M", Role::kNumber));
  EXPECT_PRED_FORMAT2(IsSubstring, "is not a number or a date",
                      read_excused("2025-01-13\n2025-02-30", Role::kTime));
}

}  // namespace
}  // namespace files
}  // namespace hccc
