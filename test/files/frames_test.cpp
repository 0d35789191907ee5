// Tables in a frame of bars and dashes.
#include "reading.hpp"

namespace hccc {
inline namespace files {
namespace {

TEST(Frames, AreNoPartOfTheTable) {
  const std::string rule = "+------+----+---+\n";
  const std::string head = "| from | to | n |\n";
  const std::string first = "| \"Q\" Ltd, Bonn | b | 1.200,50 |\n";
  const std::string second = "|b|c; d|  7,00-|\n";
  const std::string dashes = "-----------\n";
  const auto page = [&](const char* number, const std::string& rows) {
    return "09.10.2025    List of \"items\"    "s + number + "\n" + dashes + dashes + head +
           "|---------|\n" + rows + dashes;
  };
  const std::string frames[] = {
      rule + head + rule + first + second + rule + "(2 rows)\n\n",
      rule + head + rule + first + rule + second + rule + "2 rows in set (0.01 sec)\n",
      "# Payments\n\n  " + head + "  |:-|:-:|--:|\n  " + first + "  " + second,
      dashes + "|Data statistics|Number of|\n" + dashes + "|Records passed|2|\n" +
          page("1", first + second),
      page("9", first) + "\f" + page("10", second + "|*  |  | 1.193,50 |\n"),
      "SELECT * FROM t;\n from | to | n\n---+---+---\n Q | b | 1\n(1 row)\n"};
  for (const std::string& text : std::span(frames).first(5)) {
    const Reading reading = read_bytes(text);
    EXPECT_EQ(reading.table, "from|to|n/\"Q\" Ltd, Bonn|b|1200.50/b|c; d|-7.00")
        << text << reading.messages;
  }
  EXPECT_EQ(read_bytes(frames[5]).table, "from|to|n/Q|b|1");
  EXPECT_EQ(read_bytes(rule + "| 1 | 2 |  |\n| 2 | NULL | 5 |\n" + rule).table,
            "column1|column2|column3/1|2|-/2|-|5");
  EXPECT_EQ(read_bytes(rule + head + rule + rule + "(0 rows)\n").table, "from|to|n");
}

TEST(Frames, LoseNoRow) {
  const std::string start = "Report 1\n|from|to|n|\n|---|---|---|\n|a|b|100|\n";
  expect_refusal(start + "|b|c|10", "line 5: the row does not end with a bar");
  expect_refusal(start + "|b|c|\n", "has 2 fields");
  expect_refusal(start + "|b|c|d|100|\n", "has 4 fields");
  expect_refusal(start + "-----\nb,c,100\n", "has 1 field");
  expect_refusal(start + repeated("|x", kMaxColumns + 1) + "|\n", "limit of 1,600");
}

TEST(Frames, AboveATableOrInsideAFieldAreText) {
  EXPECT_EQ(read_bytes("+---+\n| Report |\n+---+\nfrom,to\na,b\n").table, "from|to/a|b");
  const std::string memo = "see\n|x|y|\n|--|--|\n|1|2|\n|3|4|\nabove";
  EXPECT_EQ(read_bytes("from,to,memo\na,b,\"" + memo + "\"\n").table, "from|to|memo/a|b|" + memo);
}

}  // namespace
}  // namespace files
}  // namespace hccc
