// The file reader: known forms of files, known faults, and seeded fuzzing.
#include <gtest/gtest.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

#include "base/random.hpp"
#include "cli/file/column_types.hpp"
#include "cli/file/numbers.hpp"
#include "cli/file/record_reader.hpp"
#include "cli/file/text.hpp"

namespace hccc::cli {
namespace {

using namespace std::string_literals;
using testing::IsSubstring;

struct Reading {
  // "a|b/1|2": the names, then each row. A missing value is "-".
  std::string table;
  std::string types;
  // Notices, and the error with its hint.
  std::string messages;
  bool failed = false;
};

Reading read_bytes(const std::string& bytes, const FileOptions& options = {},
                   Role role = Role::kAny) {
  const int memory_file = memfd_create("table", 0);
  EXPECT_TRUE(write_fully(memory_file, bytes));
  Reading reading;
  Host host;
  host.notice = [&](const std::string& message, const auto&) { reading.messages += message; };
  Context context(host);
  try {
    TableFile file("/proc/self/fd/" + std::to_string(memory_file), options, context);
    std::vector<TypedColumn> columns;
    for (const std::string& name : file.names()) {
      reading.table.append(columns.empty() ? "" : "|").append(name);
      columns.push_back({columns.size(), columns.size() < 2 ? Role::kId : role});
    }
    infer_formats(file, columns);
    reading.types = sql_type_name(columns.back().format.type);
    scan_typed(file, columns, [&](Values values, std::uint64_t /*line*/) {
      for (std::size_t i = 0; i < values.size(); ++i) {
        reading.table.append(i > 0 ? "|" : "/").append(is_missing(values[i]) ? "-" : values[i]);
      }
    });
  } catch (const Error& error) {
    EXPECT_FALSE(error.hint().empty());
    reading = {"", "", error.what() + " "s + error.hint(), true};
  }
  close(memory_file);
  return reading;
}

// Reads the values as a third column, and gives its type and then them, or else the error.
std::string read_column(const std::vector<std::string>& values, const FileOptions& options = {},
                        Role role = Role::kAny) {
  std::string bytes = "from;to;x\n";
  for (const std::string& value : values) bytes += "a;b;" + value + "\n";
  Reading reading = read_bytes(bytes, options, role);
  if (reading.failed) return reading.messages;
  std::string text = reading.types + reading.table.substr(9);
  for (std::size_t at = 0; (at = text.find("/a|b|")) != std::string::npos;)
    text.replace(at, 5, " ");
  return text;
}

std::string gzipped(std::string text) {
  z_stream stream{};
  deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
  std::string packed(deflateBound(&stream, text.size()), 0);
  stream.next_in = reinterpret_cast<Bytef*>(text.data());
  stream.avail_in = text.size();
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = packed.size();
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

// For ASCII text.
std::string widened(const std::string& text, bool big_endian) {
  std::string wide;
  for (const char c : text) wide += big_endian ? std::string{0, c} : std::string{c, 0};
  return wide;
}

std::vector<std::string> forms_of_one_table() {
  const std::string clean = "from,to\n007,7\n7,a b\n";
  return {clean,
          "from,to\r\n007,7\r\n7,a b",
          "from,to\r007,7\r7,a b\r",
          "\xef\xbb\xbf\"from\",\"to\"\n\"007\",\"7\"\n\"7\" , \"a b\"\n",
          "\xff\xfe" + widened(clean, false),
          "\xfe\xff" + widened(clean, true),
          widened(clean, false),
          gzipped(clean),
          gzipped("from,to\n00") + gzipped("") + gzipped("7,7\n7,a b\n"),
          "from\tto\n007\t7\n7\ta b\n",
          "```csv\nfrom,to\n007,7\n7,a b\n```\n",
          "sep=:\nfrom:to\n007:7\n7:a b\n",
          "from|to|\n007|7|\n7|a b|\n",
          " from ; to \n\n 007\u00a0; 7\n  \n;\n7;a b;\n;;\n",
          "from,to\n=\"007\",\"=\"\"7\"\"\"\n7,a b\n",
          "# Directed graph, \"2 edges\n# from\tto\n007\t7\n7\ta b\n",
          "% asym\nfrom  to\n 007\t7 \n% a remark\n7 \"a b\"\n",
          "#from,to\n007,7\n#a,long,remark\n7,a b\n",
          "\"Q1\" payments from A to B\nExported:,2026-03-01\n,\nfrom,to\n007,7\n7,a b\n",
          "\ufefffrom,to\n007,7\n\ufefffrom,to\n7,a b\n"};
}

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
  const std::string packed = gzipped("from,to\n1,2\n3,4\n");
  const std::string cases[][3] = {
      {"from,to\n1,2\n3\n", "line 3", "1 field"},
      {"from,to\r\n\"a\r\nb\",2\r\n3,4,5\r\n", "line 4", "3 fields"},
      {"a,b,2026-03-01 10:00\nc,2026-03-01 10:00\nd,e,2026-03-01 10:00\n", "line 2", "2 fields"},
      {"from,to\n1,2\n\"3,4\n5,6\n", "line 3", "never closed"},
      {"from,to\n\"1\"x,2\n", "line 2", "closing quote"},
      {"from,to\n1,Zo\xeb\n", "line 2", "--encoding"},
      {"from,to\n1,2\0\n"s, "line 2", "NUL"},
      {"\xff\xfe" + widened("from,to\n1,2\n3,", false) + "\x00\xd8"s, "line 3", "UTF-16LE"},
      {"ann,bob\ncy,dee\n", "line 1", "--no-header"},
      {"1,2,a;b\n2,3,c;d\n", "line 1", "--delimiter"},
      {"1:2\n2:3\n", "line 1", "--delimiter"},
      {packed.substr(0, packed.size() - 3), "line 4", "cut short"},
      {"PK\x03\x04", "Excel", "CSV"},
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
            "column1|column2/Zoë|€/-|n/a");
  options = {};
  options.decimal = ',';
  options.date_order = DateOrder::kMonthFirst;
  options.utc_offset = read_utc_offset("-05:00");
  EXPECT_EQ(read_column({"1.234"}, options), "numeric 1234");
  EXPECT_EQ(read_column({"03/04/26 9:00", "2026-01-01T00:00Z"}, options),
            "timestamptz 2026-03-04T14:00:00+00:00 2026-01-01T00:00:00+00:00");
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
      {{"TRUE", "false"}, "boolean true false"}};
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

template <class Choices>
auto pick(Random& random, const Choices& choices) {
  return choices[random.below(std::size(choices))];
}

// The longer tables span many of the reader's pieces, whose ends fall inside every construct.
TEST(FileFuzz, WhatIsWrittenIsReadBack) {
  const std::string letters[] = {"a", "7", "\"", ",", ";", "\t", " ", "\r", "\n", "\r\n", "é", "#"};
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    Random random(seed);
    const std::string delimiter(1, pick(random, std::string(",;\t|")));
    std::string bytes = "from" + delimiter + "to";
    std::string expected = "from|to";
    for (std::uint64_t cells = seed % 15 == 0 ? 40'000 : 2 * random.below(9); cells > 0; --cells) {
      std::string value = "v";
      while (random.below(3) > 0)
        value.insert(random.below(2) * value.size(), pick(random, letters));
      expected.append(cells % 2 == 0 ? "/" : "|").append(value);
      bytes += cells % 2 == 0 ? pick(random, std::array{"\n", "\r\n", "\r", "\n\n"}) : delimiter;
      const char* quote = value.find_first_of("\",;\t \r\n") != std::string::npos ? "\"" : "";
      bytes += quote;
      for (const char c : value) bytes.append(c == '"' ? 2 : 1, c);
      bytes += quote;
    }
    const Reading reading = read_bytes(seed % 2 == 0 ? bytes : gzipped(bytes));
    ASSERT_TRUE(reading.table == expected) << seed << reading.messages;
  }
}

void mutate(std::string& bytes, Random& random) {
  static const std::string pieces[] = {"\"",     ",",    ";",
                                       "\t",     " ",    "\r",
                                       "\n",     "#",    "%",
                                       "=\"",    "\0"s,  "\xff",
                                       "\xc3",   "-",    "e999",
                                       "e9",     ".",    "/",
                                       ":",      "T",    "Z",
                                       "+01",    "(",    ")",
                                       "€",      "Jan",  "pm",
                                       "0",      "13",   "th",
                                       "\u00a0", "sep=", "99999999999999999999"};
  do {
    const std::size_t at = random.below(bytes.size() + 1);
    if (random.below(2) == 0) bytes.erase(at, random.below(4));
    if (random.below(4) > 0) bytes.insert(at, pick(random, pieces));
  } while (random.below(3) > 0);
}

TEST(FileFuzz, DamagedFilesGiveValidTextOrAnError) {
  std::vector<std::string> samples = forms_of_one_table();
  samples.emplace_back("a;b;1.234,5 €;13/04/26 9:00 pm +01\nb;c;(2,5);Jan 2nd, 2026 10:00Z\n");
  int read = 0;
  constexpr int kRuns = 3000;
  for (int seed = 0; seed < kRuns; ++seed) {
    Random random(seed);
    std::string bytes = pick(random, samples);
    mutate(bytes, random);
    FileOptions options;
    if (seed % 7 == 0) options.encoding = pick(random, std::array{"cp1252", "SJIS", "UTF-16LE"});
    if (seed % 5 == 0) options.header = seed % 2 == 0;
    if (seed % 11 == 0) options.skip = random.below(4);
    const Reading reading = read_bytes(bytes, options);
    ASSERT_TRUE(is_valid_text(reading.table + reading.messages)) << seed;
    read += reading.failed ? 0 : 1;
  }
  EXPECT_GT(read, kRuns / 10);
  EXPECT_LT(read, kRuns - kRuns / 10);
}

TEST(FileFuzz, AValueThatIsReadKeepsItsPlainSpelling) {
  const std::string samples[] = {
      "-1,234.50", "1.5e3",         "(€5)", "2026-03-02T09:00:00.5+01:00", "Mon, 2 Mar 26 1:00 pm",
      "3/4/2026",  "1 day 01:30:00"};
  for (std::uint64_t seed = 0; seed < 50'000; ++seed) {
    Random random(seed);
    std::string text = pick(random, samples);
    mutate(text, random);
    std::string plain;
    std::string again;
    if (read_number(text, seed % 2 == 0 ? '.' : ',', plain)) {
      ASSERT_TRUE(read_number(plain, '.', again) && again == plain) << text;
    }
    if (const auto moment = read_moment(text, static_cast<DateOrder>(seed % 3))) {
      write_moment(*moment, plain);
      const auto back = read_moment(plain, DateOrder::kYearFirst);
      ASSERT_TRUE(back && back->micros == moment->micros) << text;
    }
    ASSERT_GE(read_duration(text).value_or(0), 0) << text;
  }
}

}  // namespace
}  // namespace hccc::cli
