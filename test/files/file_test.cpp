// The file reader: known forms of files and values, and known faults.
#include "reading.hpp"

namespace hccc {
inline namespace files {
namespace {

TEST(FileForms, AllGiveTheCleanTable) {
  for (const std::string& form : forms_of_one_table()) {
    const Reading reading = read_bytes(form);
    EXPECT_EQ(reading.table, "from|to/007|7/7|a b") << form << reading.messages;
  }
}

TEST(FileForms, TheFirstRowIsTakenForWhatItIs) {
  const std::pair<std::string, std::string> cases[] = {
      {"1 2\n2 3\n", "column1|column2/1|2/2|3"},
      {"a,Infinity\nb,2\n", "column1|column2/a|Infinity/b|2"},
      {"a,NULL\nb,2\n", "column1|column2/a|-/b|2"},
      {"u v\n1 2\n", "u|v/1|2"},
      {"ann,bob\nbob,cy\n", "column1|column2/ann|bob/bob|cy"},
      {"payer-1,payee-1\npayer-2,payee-30\n", "column1|column2/payer-1|payee-1/payer-2|payee-30"},
      {"#1,b\nb,#1\n", "column1|column2/#1|b/b|#1"},
      {"#made by\n#a tool\n1 2\n", "column1|column2/1|2"},
      {"1;2;3,5\n2;3;4,5\n", "column1|column2|column3/1|2|3.5/2|3|4.5"},
      {"Title,,\nwho,whom,sum\na,b,1\n", "who|whom|sum/a|b|1"},
      {",from,to\n0,a,b\n", "column1|from|to/0|a|b"},
      {"a,b,1,,\nc,d,2,from,to\n",
       "column1|column2|column3|column4|column5/a|b|1|-|-/c|d|2|from|to"},
      {"from,to,\"two\nlines\"\na,b,c\n", "from|to|two\nlines/a|b|c"},
      {"[[A]]\t[[B]]\n[[B]]\t[[A]]\n", "column1|column2/[[A]]|[[B]]/[[B]]|[[A]]"},
      {"from,to", "from|to"}};
  for (const auto& [bytes, table] : cases) EXPECT_EQ(read_bytes(bytes).table, table) << bytes;
}

TEST(FileForms, NoLineIsPassedOverInSilence) {
  for (const char* bytes : {"Title\nfrom,to\n1,2\n", "#1,2\n2,3\n", "1,2\n#3\n4,5\n",
                            "from,to\n1,2\nfrom,to\n", "1,2\n3,4\nfrom,to\n5,6\n"}) {
    EXPECT_PRED_FORMAT2(IsSubstring, "skipped", read_bytes(bytes).messages) << bytes;
  }
}

TEST(FileFaults, NameTheLineAndTheWayOut) {
  const std::string whole = gzipped("from,to\n1,2\n3,4\n");
  const std::string cases[][3] = {
      {"from,to\n1,2\n3\n", "line 3", "1 field"},
      {"from,to\r\n\"a\r\nb\",2\r\n3,4,5\r\n", "line 4", "3 fields"},
      {"a,b,2026-03-01 10:00\nc,2026-03-01 10:00\nd,e,2026-03-01 10:00\n", "line 2", "2 fields"},
      {"from,to\n1,2\n\"3,4\n5,6\n", "line 3", "never closed"},
      {"from,to\n\"1\"x,2\n", "line 2", "closing quote"},
      {"from,to\nZoë,Zo\xeb\n", "line 2", "--encoding"},
      {"from,to\n1,2\0\n"s, "line 2", "NUL"},
      {"\xff\xfe" + widened("from,to\n1,2\n3,", false) + "\x00\xd8"s, "line 3", "UTF-16LE"},
      {"ann,bob\ncy,dee\n", "line 1", "--no-header"},
      {"1,2,a;b\n2,3,c;d\n", "line 1", "--delimiter"},
      {"1:2\n2:3\n", "line 1", "--delimiter"},
      {whole.substr(0, whole.size() - 3), "line 4", "cut short"},
      {"\xd0\xcf\x11\xe0", "Excel", "CSV"},
      {"```csv\nfrom,to\n1,2\n```\n", "Markdown", "backticks"},
      {"PAR1\x15\4", "Parquet", "duckdb"},
      {"", "no header", "export"},
      {"from,to\n1," + std::string(kMaxFieldBytes + 1, 'x'), "line 2", "64 KiB"},
      {"from,to\n1,2" + std::string(kMaxColumns, ','), "line 2", "1,600"},
      {gzipped("from,to\n1,2\n\"" + std::string(2 * kMaxLineBytes, '\n')), "line 3", "1 MiB"}};
  for (const auto& [bytes, place, way_out] : cases) {
    const Reading reading = read_bytes(bytes);
    EXPECT_TRUE(reading.failed) << place << way_out;
    EXPECT_PRED_FORMAT2(IsSubstring, place, reading.messages);
    EXPECT_PRED_FORMAT2(IsSubstring, way_out, reading.messages);
  }
}

TEST(FileFaults, FlagsSettleThem) {
  FileOptions options;
  options.header = false;
  options.skip = 1;
  options.delimiter = ':';
  options.encoding = "windows-1252";
  options.nulls = {"n/a"};
  EXPECT_EQ(read_bytes("1:2\nZo\xeb:\x80\nn/a:\"n/a\"\n", options).table,
            "column1|column2/Zoë|€/-|-");
  options = {};
  options.decimal = ',';
  options.date_order = DateOrder::kMonthFirst;
  options.time_zone = TimeZone::of_offset("-05:00");
  EXPECT_EQ(read_column({"1.234"}, options), "numeric 1234");
  EXPECT_EQ(read_column({"03/04/26 9:00", "2026-01-01T00:00Z"}, options),
            "timestamptz 2026-03-04T14:00:00+00:00 2026-01-01T00:00:00+00:00");
}

TEST(FileFaults, AGivenDateOrderHoldsForEveryForm) {
  const std::tuple<DateOrder, const char*, const char*> cases[] = {
      {DateOrder::kMonthFirst, "05.11.2024", "date 2024-05-11"},
      {DateOrder::kMonthFirst, "21.11.2024", "text 21.11.2024"},
      {DateOrder::kMonthFirst, "05-Nov-24", "date 2024-11-05"},
      {DateOrder::kDayFirst, "05.11.2024", "date 2024-11-05"},
      {DateOrder::kDayFirst, "2024-05-11", "date 2024-05-11"},
      {DateOrder::kYearFirst, "05-Nov-24", "date 2005-11-24"},
      {DateOrder::kYearFirst, "05 Nov 2024", "date 2024-11-05"}};
  for (const auto& [order, text, expected] : cases) {
    FileOptions options;
    options.date_order = order;
    EXPECT_EQ(read_column({text}, options), expected);
  }
}

TEST(ColumnTypes, OneValueSettlesTheColumn) {
  const std::pair<std::vector<std::string>, std::string> cases[] = {
      {{"1", "", "-9223372036854775808"}, "bigint 1 - -9223372036854775808"},
      {{"9223372036854775808"}, "numeric 9223372036854775808"},
      {{"7", "007"}, "text 7 007"},
      {{"+4930123"}, "text +4930123"},
      {{"1.234", "0,5", "1 000,00-"}, "numeric 1234 0.5 -1000.00"},
      {{"1,234", "(1,00,000.50)", "1'000", ".5"}, "numeric 1234 -100000.50 1000 0.5"},
      {{"-$5", "$ 1.5e3", "1.20E-2", "-0.0", "inf"}, "numeric -5 1500 0.0120 0.0 Infinity"},
      {{"$5", "€5"}, "text $5 €5"},
      {{"1.5", "1,5"}, "text 1.5 1,5"},
      {{"03/04/2026", "4/13/2026"}, "date 2026-03-04 2026-04-13"},
      {{"03/04/2026", "13/4/2026"}, "date 2026-04-03 2026-04-13"},
      {{"03.04.2026", "2024/2/29", "31-Jan-99", "Mon, March 2nd, 2026"},
       "date 2026-04-03 2024-02-29 1999-01-31 2026-03-02"},
      {{"2026-03-02", "1/13/2026 12:05 AM", "1969-12-31 23:59:59.2500", "20260302T091500"},
       "timestamp 2026-03-02T00:00:00 2026-01-13T00:05:00 1969-12-31T23:59:59.25 "
       "2026-03-02T09:15:00"},
      {{"2026-03-02T00:30+0100", "2 Mar 2026 1:00 pm UTC"},
       "timestamptz 2026-03-01T23:30:00+00:00 2026-03-02T13:00:00+00:00"},
      {{"2026-02-30"}, "text 2026-02-30"},
      {{"1.2.10"}, "text 1.2.10"},
      {{"TRUE", "false"}, "boolean true false"},
      {{"t", "", "f"}, "boolean true - false"},
      {{"f", "m"}, "text f m"}};
  for (const auto& [values, expected] : cases) EXPECT_EQ(read_column(values), expected);
}

TEST(ColumnTypes, AmbiguityIsNeverGuessedAway) {
  const std::pair<std::vector<std::string>, std::string> cases[] = {
      {{"01/01/2026", "03/04/2026"}, "--date-order"},
      {{"2026-01-01", "26/03/14"}, "--date-order"},
      {{"5", "1,234"}, "--decimal"},
      {{"5", "1.234"}, "--decimal"},
      {{"2026-03-02 10:00Z", "2026-03-02 10:00"}, "--utc-offset"},
      {{"13/04/2026", "04/13/2026"}, "like those above"},
      {{"5", "n/a"}, "--null"}};
  for (const auto& [values, way_out] : cases) {
    const std::string message = read_column(values, {}, Role::kTime);
    EXPECT_PRED_FORMAT2(IsSubstring, "line 3", message);
    EXPECT_PRED_FORMAT2(IsSubstring, way_out, message);
  }
}

TEST(Durations, AreThoseOfSql) {
  EXPECT_EQ(read_duration("7 days"), 7 * kMicrosPerDay);
  EXPECT_EQ(read_duration("1 mon 1.5h 01:00:30"), (30 * 86'400 + 9030) * kMicrosPerSecond);
  EXPECT_EQ(read_duration("250ms"), 250'000);
  for (const char* text : {"", "7", "-1 day", "days", "1.2.3 s", "9999999999 years"}) {
    EXPECT_EQ(read_duration(text), std::nullopt) << text;
  }
}

}  // namespace
}  // namespace files
}  // namespace hccc
