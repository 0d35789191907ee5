// Missing values, times as numbers or in two columns, and ids of several columns.
#include "files/values/row_ids.hpp"
#include "reading.hpp"

namespace hccc {
inline namespace files {
namespace {

TEST(MissingValues, BareNaIsOneOnlyAmongQuotedText) {
  const Reading reading = read_bytes("\"from\",\"to\",\"n\"\n\"NA\",NA,1.5\n\"x\",7,NA\n");
  EXPECT_EQ(reading.table, "from|to|n/NA|-|1.5/x|7|-");
  EXPECT_PRED_FORMAT2(IsSubstring, "took NA", reading.messages);
  EXPECT_EQ(read_bytes("from,to\nNA,ZA\n\"Korea, South\",NA\nZA,\"NULL\"\n").table,
            "from|to/NA|ZA/Korea, South|NA/ZA|NULL");
}

TEST(LongFields, AreFineOutsideTheGraph) {
  const std::string note(kMaxLineBytes - 10, 'x');
  EXPECT_EQ(read_bytes("from,to,note\n1,2," + note + "\n").table, "from|to|note/1|2|" + note);
}

TEST(TimeUnits, ComeFromTheValues) {
  const char* const cases[][3] = {
      {"1700000000", "2023-11-14T22:13:20+00:00", "for seconds"},
      {"1700000000.000001", "2023-11-14T22:13:20.000001+00:00", "for seconds"},
      {"1700000000123", "2023-11-14T22:13:20.123+00:00", "for milliseconds"},
      {"1.700000000123456e15", "2023-11-14T22:13:20.123456+00:00", "for microseconds"},
      {"1700000000123456789", "2023-11-14T22:13:20.123457+00:00", "for nanoseconds"},
      {"45000,41666667", "2023-03-15T10:00:00", "serial dates"},
      {"20240229", "2024-02-29T00:00:00", "yyyymmdd"},
      {"20240229081500", "2024-02-29T08:15:00", "yyyymmdd"}};
  for (const auto& [number, time, unit] : cases) {
    const Reading reading = read_bytes("from;to;t\na;b;"s + number, {}, Role::kMoment);
    EXPECT_EQ(reading.table, "from|to|t/a|b|"s + time);
    EXPECT_PRED_FORMAT2(IsSubstring, unit, reading.messages);
  }
  for (const char* rows : {"1,2,7\n", "1,2,1700000000\n2,3,1700000000000\n", "1,2,inf\n",
                           "1,2,20240101\n1,2,20241340\n1,2,20250101\n"}) {
    const Reading reading = read_bytes("from,to,t\n"s + rows, {}, Role::kMoment);
    EXPECT_TRUE(reading.failed) << rows;
    EXPECT_PRED_FORMAT2(IsSubstring, "--time-unit", reading.messages);
  }
  FileOptions options;
  options.time_unit = read_time_unit("ms");
  EXPECT_EQ(read_bytes("from,to,t\na,b,45000\n", options, Role::kMoment).table,
            "from|to|t/a|b|1970-01-01T00:00:45+00:00");
}

TEST(DatesWithClocks, BecomeOneTime) {
  const char* const cases[][2] = {{"2024-02-29", "9:05"},
                                  {"09:05:00", "29.02.2024"},
                                  {"Feb 29, 2024", "9:05 AM"},
                                  {"20240229", "90500"},
                                  {"2024-02-29 00:00:00.000", "1899-12-30 09:05:00"}};
  std::string text;
  for (const auto& [date, clock] : cases) {
    join_date_and_clock(date, clock, text);
    write_moment(read_moment(text, DateOrder::kDayFirst).value_or(Moment()), text);
    EXPECT_EQ(text, "2024-02-29T09:05:00") << date;
  }
  join_date_and_clock("2024-02-29 08:00", "09:05", text);
  EXPECT_FALSE(read_moment(text, DateOrder::kDayFirst));
}

TEST(Ids, HaveOneSpelling) {
  EXPECT_EQ(read_bytes("from,to,note\nA\u030angstro\u0308m,\u212bngström,"
                       "e\u0301\n\u1112\u1161\u11ab,0XAbC9,0xAb\n0xAg,Ab,x\n")
                .table,
            "from|to|note/Ångström|Ångström|e\u0301/한|0xabc9|0xAb/0xAg|Ab|x");
  FileOptions options;
  options.fold_case = true;
  EXPECT_EQ(read_bytes("from,to,note\nJ\u030c,E\u0301,X\n", options).table, "from|to|note/ǰ|é|X");
}

TEST(RowIds, AreSpeltAndOrderedAsInSql) {
  std::string id;
  write_row_id(std::array<std::string_view, 3>{"7", "a b", "x\"\\,"}, id);
  EXPECT_EQ(id, R"((7,"a b","x""\\,"))");
  EXPECT_EQ(respelt_row_id(R"(("7",a b,"x\"\\,"))"), id);
  const char* const ascending[] = {"(-2,z)", "(9,a)", R"((9,"a b"))", "(9,a!)", "(10,a)"};
  for (std::size_t i = 0; i < std::size(ascending); ++i) {
    for (std::size_t j = 0; j < std::size(ascending); ++j) {
      EXPECT_EQ(row_id_less(ascending[i], ascending[j], {true, false}), i < j) << i << j;
    }
  }
  EXPECT_TRUE(row_id_less("(10,a)", "(9,a)", {false, false}));
}

}  // namespace
}  // namespace files
}  // namespace hccc
