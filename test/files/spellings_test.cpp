// Amounts with units, and times from other programs and in other zones.
#include "reading.hpp"

namespace hccc {
inline namespace files {
namespace {

FileOptions with_times(const char* zone, const char* pattern = nullptr) {
  FileOptions options;
  if (zone != nullptr) options.time_zone = TimeZone::named(zone).value();
  if (pattern != nullptr) options.time_pattern = TimePattern::of(pattern).value();
  return options;
}

TEST(Amounts, LoseTheirOneUnit) {
  const std::pair<std::vector<std::string>, std::string> cases[] = {
      {{"$(7.25)", "$ -", "($3)", "4"}, "-7.25 0 -3 4"},
      {{"CHF 1'200.50", "-CHF 2", "CHF (3)", "CHF4", "5 CHF", "(6 CHF)", "7- CHF", "CHF -", "0"},
       "1200.50 -2 -3 4 5 -6 -7 0 0"},
      {{"0.25 USDC.e", "1e3 USDC.e"}, "0.25 1000"},
      {{"1 200,50 zł", "3\u00a0zł"}, "1200.50 3"},
      {{"R$ 9,90", "-R$1"}, "9.90 -1"},
      {{"$5 CAD", "-$6.50 CAD"}, "5 -6.50"}};
  for (const auto& [values, plain] : cases)
    EXPECT_EQ(read_column(values, {}, Role::kNumber), "numeric " + plain);
  EXPECT_EQ(read_column({"12 Main", "14 Main"}), "text 12 Main 14 Main");
}

TEST(Amounts, InSeveralUnitsAreRefused) {
  const std::pair<std::vector<std::string>, std::string> cases[] = {
      {{"1 DAI", "2 DAI", "3 SOL", "GBP 4"},
       R"(line 4: the numbers in column "x" have several units: "DAI", "SOL", "GBP")"},
      {{"$1", "€2"}, R"("$", "€")"},
      {{"1 CR", "2"}, "\"CR\" and none"},
      {{"5k", "6k"}, "is not a number"},
      {{"1.2 bn"}, "is not a number"},
      {{"Inv123"}, "is not a number"},
      {{"1", "-"}, "--null"}};
  for (const auto& [values, words] : cases) {
    EXPECT_PRED_FORMAT2(IsSubstring, words, read_column(values, {}, Role::kNumber));
  }
}

TEST(Times, OfOtherProgramsAreRead) {
  for (const char* text : {"09MAR2025:14:05:06.5", "09MAR25:14:05:06.500",
                           "09-MAR-25 02.05.06.500000000 PM", "2025-03-09-14.05.06.500000"}) {
    EXPECT_EQ(read_column({text}), "timestamp 2025-03-09T14:05:06.5");
  }
  for (const char* text :
       {"09/Jul/2025:16:05:06 +0200", "2025-07-09 16:05:06 CEST", "2025-07-09 07:05:06 PDT",
        "09-JUL-25 11.05.06.000000 PM ASIA/TOKYO", "2025-07-09 16:05:06 +0200 CEST",
        "2025-07-09T15:05:06+01:00[Europe/London]", "2025-07-09 10:05:06 America/New_York"}) {
    EXPECT_EQ(read_column({text}), "timestamptz 2025-07-09T14:05:06+00:00");
  }
  for (const char* text :
       {"2025-07-09-140506", "2025-07-09-05:00", "2025-07-09 14.05", "2025-07-09 14:05 ../UTC",
        "2025-07-09 14:05 right/UTC", "2025-07-09 2:05 +01 PM"}) {
    EXPECT_EQ(read_column({text}), "text "s + text);
  }
}

TEST(TimeZones, FollowSummerTime) {
  EXPECT_EQ(
      read_column({"2025-03-30 01:59:59.5", "2025-03-30 03:00", "2025-03-30 02:30",
                   "2025-10-26 02:30", "2025-10-26 02:30 CEST", "1969-12-31 23:59:59.25"},
                  with_times("europe/vienna")),
      "timestamptz 2025-03-30T00:59:59.5+00:00 2025-03-30T01:00:00+00:00 2025-03-30T01:30:00+00:00 "
      "2025-10-26T01:30:00+00:00 2025-10-26T00:30:00+00:00 1969-12-31T22:59:59.25+00:00");
  EXPECT_PRED_FORMAT2(
      IsSubstring, "line 2: a time in column \"t\" lies in an hour",
      read_bytes("from,to,t\na,b,2025-10-26 02:30\n", with_times("Europe/Vienna")).messages);
  EXPECT_EQ(read_column({"45839,5"}, with_times("Europe/Vienna"), Role::kMoment),
            "timestamptz 2025-07-01T10:00:00+00:00");
  for (const char* name : {"Mars/Olympus", "localtime", "/etc/localtime", "Europe", ""}) {
    EXPECT_FALSE(TimeZone::named(name)) << name;
  }
}

TEST(TimeZones, AnAbbreviationOfSeveralRegionsNeedsOne) {
  const std::vector<std::string> values = {"2025-01-09 08:00 CST"};
  EXPECT_PRED_FORMAT2(IsSubstring, "--time-zone", read_column(values, {}, Role::kTime));
  EXPECT_EQ(read_column(values, with_times("America/Chicago")),
            "timestamptz 2025-01-09T14:00:00+00:00");
  EXPECT_EQ(read_column(values, with_times("Asia/Shanghai")),
            "timestamptz 2025-01-09T00:00:00+00:00");
}

TEST(TimeZones, AnAbbreviationMeansWhatItDidAtTheTime) {
  const char* const cases[][2] = {
      {"2013-01-15 12:00 MSK", "2013-01-15T08:00"}, {"2015-01-15 12:00 MSK", "2015-01-15T09:00"},
      {"1957-01-15 12:00 KST", "1957-01-15T03:30"}, {"1975-01-15 12:00 SGT", "1975-01-15T04:30"},
      {"2025-04-01 12:00 EST", "2025-04-01T17:00"}, {"2025-01-15 12:00 MESZ", "2025-01-15T10:00"}};
  for (const auto& [text, utc] : cases)
    EXPECT_EQ(read_column({text}), "timestamptz "s + utc + ":00+00:00");
}

TEST(TimePatterns, ReadTheRest) {
  const char* const cases[][3] = {
      {"%d.%m.%Y %Hh%M", "9.3.2025 14h05", "timestamp 2025-03-09T14:05:00"},
      {"%Y%m%d%H%M", "202503091405", "timestamp 2025-03-09T14:05:00"},
      {"%m%d%y", "030925", "date 2025-03-09"},
      {"%I:%M:%S.%f %p on %F", "02:05:06.25 PM on 2025-03-09", "timestamp 2025-03-09T14:05:06.25"},
      {"%a %b %d %T %Z %Y", "Wed Jul 09 16:05:06 CEST 2025",
       "timestamptz 2025-07-09T14:05:06+00:00"},
      {"%Y年%m月%d日 %H:%M%z", "2025年7月9日 23:05+09:00",
       "timestamptz 2025-07-09T14:05:00+00:00"}};
  for (const auto& [pattern, text, plain] : cases)
    EXPECT_EQ(read_column({text}, with_times(nullptr, pattern)), plain);
  EXPECT_EQ(read_column({"9.7.2025 16h"}, with_times("Europe/Rome", "%d.%m.%Y %Hh")),
            "timestamptz 2025-07-09T14:00:00+00:00");
  for (const char* misfit : {"13/04/2025", "02/30/2025", "2025-04-01"}) {
    EXPECT_PRED_FORMAT2(IsSubstring, "line 3",
                        read_column({"04/13/2025", misfit}, with_times(nullptr, "%m/%d/%Y")));
  }
  for (const char* pattern : {"yyyy-MM-dd", "%Y%j", "%Y %", "", "%F %H:%M %p", "%F %I:%M",
                              "%F %T %p", "%Y-%M-%d", "%F %H:%m", "%F %y", "%F %H:%S", "%p"})
    EXPECT_FALSE(TimePattern::of(pattern)) << pattern;
}

TEST(TimePatterns, AreOfferedOnlyIfNoValueCanBeRead) {
  const std::string all = read_column({"9.3.2025 14h05", "9.3.2025 15h05"}, {}, Role::kTime);
  EXPECT_PRED_FORMAT2(IsSubstring, "--time-format", all);
  EXPECT_PRED_FORMAT2(testing::IsNotSubstring, "Mend", all);
  const std::string one = read_column({"soon", "later", "2025-03-09"}, {}, Role::kTime);
  EXPECT_PRED_FORMAT2(IsSubstring, "line 2: \"soon\"", one);
  EXPECT_PRED_FORMAT2(IsSubstring, "Mend", one);
}

}  // namespace
}  // namespace files
}  // namespace hccc
