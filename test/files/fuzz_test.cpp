// Seeded fuzzing of every reader.
#include "base/random.hpp"
#include "files/text.hpp"
#include "files/values/numbers.hpp"
#include "reading.hpp"

namespace hccc {
inline namespace files {
namespace {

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

// The first quote that tells the dialect may come anywhere, also at the end of a piece.
TEST(FileFuzz, OtherQuotesAreReadBack) {
  const std::string letters[] = {"a", "\"", "\\\\", " b", ",", "\n"};
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    Random random(seed);
    const bool is_bare = seed % 2 == 0;
    const std::string gap = is_bare ? "\t" : ",";
    const std::size_t plain_rows = seed % 3 == 0 ? 0 : (kPieceBytes - 8 - random.below(24)) / 4;
    std::string bytes = "from" + gap + "to\n" + repeated("a" + gap + "b\n", plain_rows) +
                        std::string(seed % 4, 'x');
    std::string expected =
        "from|to" + repeated("/a|b", plain_rows) + "/" + std::string(seed % 4, 'x') + "a|\"q\"r";
    bytes += "a" + gap + (is_bare ? R"("q"r)" : R"("\"q\"r")");
    for (int cell = 0; cell < 40; ++cell) {
      std::string value;
      while (random.below(4) > 0) value += letters[random.below(is_bare ? 5 : 6)];
      value = trimmed(value + "v");
      expected.append(cell % 2 == 0 ? "/" : "|").append(value);
      bytes.append(cell % 2 == 0 ? "\n" : gap).append(is_bare ? "" : "\"");
      for (const char c : value) bytes.append(c == '"' && !is_bare ? "\\" : "").push_back(c);
      bytes += is_bare ? "" : "\"";
    }
    const Reading reading = read_bytes(bytes);
    ASSERT_TRUE(reading.table == expected) << seed << reading.messages;
  }
}

void mutate(std::string& bytes, Random& random) {
  static const std::string pieces[] = {
      "\"",     ",",    ";",    "\t", " ",    "\r",   "\n",    "#", "%",  "=\"",
      "\0"s,    "\xff", "\xc3", "-",  "e999", "e9",   ".",     "/", ":",  "T",
      "Z",      "+01",  "(",    ")",  "€",    "Jan",  "pm",    "0", "13", "th",
      "\u00a0", "sep=", "\\",   "$",  " EUR", " CET", "Total", "[", "}",  "99999999999999999999"};
  do {
    const std::size_t at = random.below(bytes.size() + 1);
    if (random.below(2) == 0) bytes.erase(at, random.below(4));
    if (random.below(4) > 0) bytes.insert(at, pick(random, pieces));
  } while (random.below(3) > 0);
}

TEST(FileFuzz, DamagedFilesGiveValidTextOrAnError) {
  std::vector<std::string> samples = forms_of_one_table();
  samples.emplace_back("a;b;1.234,5 €;13/04/26 9:00 pm +01\nb;c;(2,5);Jan 2nd, 2026 10:00Z\n");
  samples.emplace_back("from,to,n\n\"a\\\"b\",c,EUR (1.50)\nb,c,2 EUR\nTotal,,0.50 EUR\n");
  samples.emplace_back(
      "from\tto\tt\n\"a\" b\tc\t09MAR2025:14:05:06\nb\tc\t2025-03-09-14.05.06 CET\n");
  int read = 0;
  constexpr int kRuns = 3000;
  for (int seed = 0; seed < kRuns; ++seed) {
    Random random(seed);
    std::string bytes = pick(random, samples);
    mutate(bytes, random);
    if (seed % 13 == 0) bytes = zipped({{"a.csv", bytes}});
    FileOptions options;
    if (seed % 7 == 0) options.encoding = pick(random, std::array{"cp1252", "SJIS", "UTF-16LE"});
    if (seed % 5 == 0) options.header = seed % 2 == 0;
    if (seed % 11 == 0) options.skip = random.below(4);
    if (seed % 17 == 0) options.time_zone = TimeZone::named("Europe/Oslo");
    const Reading reading = read_bytes(
        bytes, options, pick(random, std::array{Role::kAny, Role::kNumber, Role::kTime}));
    ASSERT_TRUE(is_valid_text(reading.table + reading.messages)) << seed;
    read += reading.failed ? 0 : 1;
  }
  EXPECT_GT(read, kRuns / 10);
  EXPECT_LT(read, kRuns - kRuns / 10);
}

// Damage inside an archive, where no checksum stops it before it reaches the reader.
TEST(FileFuzz, DamagedWorkbooksAndObjectsGiveValidTextOrAnError) {
  const std::string rows = text_row({"from", "to", "at"}) +
                           "<row r='3'><c r='A3' t='s'><v>0</v></c><c t='b'><v>1</v></c>"
                           "<c r='C3' s='1'><v>46000.5</v></c></row>"
                           "<row><c r='B4'><v>2</v></c><c><f>A1</f></c><c><v>3</v></c></row>"
                           "<mergeCells><mergeCell ref='A3:A4'/></mergeCells>";
  const std::string tokens[] = {"{",     "}",     "[",   "]",       ":",    "\\",
                                "\\u00", "null",  "<c>", "<row>",   "</c>", "</row>",
                                "<v>",   "_x000", "Z",   "9999999", "-1"};
  int read = 0;
  constexpr int kRuns = 1500;
  for (int seed = 0; seed < kRuns; ++seed) {
    Random random(seed);
    Members members = workbook_members({{"S", rows}}, {"a_x000D_b_xD83D__xDE00_"});
    members.emplace_back("_rels/.rels",
                         "<Relationship Type='r/officeDocument' Target='x%6C/workbook.xml'/>");
    std::string json = R"([{"a":{"b":"x\n","c":[1,{}]},"d":-1.5e3},{"a":null,"d":true,"e":"é"}])";
    if (seed % 6 == 2)
      json = R"({"n":[1],"page":{"rows":[{"from":"a","to":{"id":1}},{"to":null}]}})";
    if (seed % 6 == 4) json = R"({"from":{"0":"a\"","1":[2]},"to":{"0":{"id":1},"1":null}})";
    std::string& bytes = seed % 2 == 0 ? json : members[random.below(members.size())].second;
    if (random.below(2) == 0) {
      mutate(bytes, random);
    } else {
      bytes.insert(random.below(bytes.size()), pick(random, tokens));
    }
    const Reading reading = read_bytes(seed % 2 == 0 ? json : zipped(members));
    ASSERT_TRUE(is_valid_text(reading.table + reading.messages)) << seed;
    read += reading.failed ? 0 : 1;
  }
  EXPECT_GT(read, kRuns / 10);
  EXPECT_LT(read, kRuns - kRuns / 10);
}

TEST(FileFuzz, DamagedGraphsAndListsGiveValidTextOrAnError) {
  const std::string samples[] = {
      R"(digraph g { edge [w=1]; a:n -> {b "c\"d"} -> <e> [k=v]; subgraph s { "%f" } /* g */ })",
      R"({"a": ["b", "c\u00e9", 7], "b": [], "c": null, "d": ["a"]})"};
  const std::string lists[] = {R"(["a\n", 1.5, null])", R"([0:1]={{"a\"",NULL},{b c}})",
                               "['a', b]"};
  int read = 0;
  constexpr int kRuns = 400;
  ListReader reader;
  for (int seed = 0; seed < kRuns; ++seed) {
    Random random(seed);
    std::string bytes = pick(random, samples);
    mutate(bytes, random);
    const Reading reading = read_bytes(bytes);
    ASSERT_TRUE(is_valid_text(reading.table + reading.messages)) << seed;
    read += reading.failed ? 0 : 1;
    for (std::string cell : lists) {
      mutate(cell, random);
      for (const std::string_view id : reader.read(cell, kSqlArray))
        ASSERT_LE(std::string(id).size(), cell.size()) << cell;
    }
  }
  EXPECT_GT(read, kRuns / 10);
  EXPECT_LT(read, kRuns - kRuns / 10);
}

TEST(FileFuzz, AValueThatIsReadKeepsItsPlainSpelling) {
  const std::string samples[] = {"-1,234.50",
                                 "1.5e3",
                                 "(€5)",
                                 "2026-03-02T09:00:00.5+01:00",
                                 "Mon, 2 Mar 26 1:00 pm",
                                 "3/4/2026",
                                 "9012345678901234567",
                                 "1 day 01:30:00",
                                 "$(2.50)",
                                 "EUR -1 000,5",
                                 "0.5 USDC.e",
                                 "02MAR2026:09:00:00",
                                 "2026-03-02-09.00.00.5 CET",
                                 "02-MAR-26 09.00.00 AM EUROPE/OSLO",
                                 "Mon Mar 02 09:00:00.5 CET 2026"};
  const std::optional<TimeZone> home = TimeZone::named("Europe/Oslo");
  const TimePattern pattern = TimePattern::of("%a %b %d %T.%f %Z %Y").value();
  for (std::uint64_t seed = 0; seed < 50'000; ++seed) {
    Random random(seed);
    std::string text = pick(random, samples);
    mutate(text, random);
    std::string plain;
    if (const auto number = read_amount(text, seed % 2 == 0 ? '.' : ',')) {
      const auto again = read_number(number->plain(), '.');
      ASSERT_TRUE(again && again->plain() == number->plain()) << text;
    }
    std::optional<Moment> moment = read_moment(text, static_cast<DateOrder>(seed % 3), home);
    if (!moment) moment = pattern.read(text, home);
    if (moment) {
      write_moment(*moment, plain);
      const auto back = read_moment(plain, DateOrder::kYearFirst);
      ASSERT_TRUE(back && back->micros == moment->micros) << text;
    }
    const std::string_view part = std::string_view(text).substr(0, seed % 20);
    ASSERT_EQ(is_all_digits(part), std::ranges::all_of(part, is_digit)) << text;
    ASSERT_EQ(is_plain_ascii(part),
              std::ranges::all_of(part, [](signed char c) { return c >= ' '; }));
    ASSERT_GE(read_duration(text).value_or(0), 0) << text;
  }
}

}  // namespace
}  // namespace files
}  // namespace hccc
