// Text and JSON as exports write them: footers, other quotes, wrappers and columns.
#include "reading.hpp"

namespace hccc {
inline namespace files {
namespace {

TEST(Footers, AreSkippedAndQuoted) {
  const std::pair<std::string, std::string> cases[] = {
      {"(1 row)", "(1 row)"},
      {"\n(1 Zeile)", "(1 Zeile)"},
      {"  1 record(s) selected.", "1 record(s) selected."},
      {"Total,,\"$1,200.50\"", "Total $1,200.50"},
      {",Grand total:,7", "Grand total: 7"},
      {"SUMME,7", "SUMME 7"},
      {"\nExported by: Kim", "Exported by: Kim"}};
  for (const auto& [footer, quoted] : cases) {
    const Reading reading = read_bytes("from,to,n\na,b,7\n" + footer + "\n");
    EXPECT_EQ(reading.table, "from|to|n/a|b|7") << footer;
    EXPECT_PRED_FORMAT2(IsSubstring, "no row of the table (1 line in all): \"" + quoted + "\"",
                        reading.messages);
  }
  EXPECT_EQ(read_bytes("1 2\n2 3\n(2 rows)\n").table, "column1|column2/1|2/2|3");
  EXPECT_EQ(read_bytes("from,to\n(0 rows)\n").table, "from|to");
}

TEST(Footers, NoRowIsTakenForOne) {
  for (const char* row :
       {"Total,12,7", "(3 rows),b,7", "Total Oil,,7", "Sum2,,7", "12,,rows", "-1,-2,-3"}) {
    const Reading reading = read_bytes("from,to,n\na,b,7\n"s + row);
    EXPECT_EQ(std::ranges::count(reading.table, '/'), 2) << row;
  }
  for (const char* cut_short : {"b,c", "Total,c", "\nb c 7", "\n2026-03-01 10:0", "Note: b"}) {
    expect_refusal("from,to,n\na,b,7\n"s + cut_short, "but the table has 3 columns");
  }
}

TEST(Quotes, MayBeEscapedByABackslashOrBareBetweenTabs) {
  const std::pair<std::string, std::string> cases[] = {{R"(a,"c:\\d")"
                                                        "\n"
                                                        R"("5\"","say \"x\", \\")",
                                                        R"(/a|c:\\d/5"|say "x", \\)"},
                                                       {R"("c:\",b)"
                                                        "\n"
                                                        R"(a,"x""")",
                                                        R"(/c:\|b/a|x")"}};
  for (const auto& [rows, table] : cases)
    EXPECT_EQ(read_bytes("from,to\n" + rows).table, "from|to" + table);
  const Reading bare = read_bytes("from\tto\n\"a\"\t\"Q\" Ltd\n\"open\tb\nc\tshut\"\n\"a\"\tb\n");
  EXPECT_EQ(bare.table, "from|to/a|\"Q\" Ltd/\"open|b/c|shut\"/a|b");
  EXPECT_PRED_FORMAT2(IsSubstring, "line 2: took quotes", bare.messages);
  const std::string rows = repeated("account-1\taccount-2\n", 60'000);
  EXPECT_TRUE(
      read_bytes("from\tto\n\"a\tb\n" + rows).table.starts_with("from|to/\"a|b/account-1|"));
}

TEST(Quotes, OneFileHasOneDialect) {
  expect_refusal(
      "from,to\n"
      R"("c:\",b)"
      "\n"
      R"(a,"x\"y")",
      "line 3: text follows a closing quote");
  expect_refusal("from\tto\n\"two\nlines\"\tb\n\"Q\" Ltd\tb\n",
                 "line 4: text follows a closing quote");
}

TEST(Delimiters, QuotesSettleATie) {
  EXPECT_EQ(read_bytes("11;12;\"rent, May\";-1,50\n12;13;fee;2,25\n").table,
            "column1|column2|column3|column4/11|12|rent, May|-1.50/12|13|fee|2.25");
  EXPECT_EQ(read_bytes("11,12,\"a;b\"\n12,13,c;d\n").table,
            "column1|column2|column3/11|12|a;b/12|13|c;d");
}

TEST(Delimiters, AHeaderThatIsTooWideNamesTheLimit) {
  expect_refusal("from,to" + repeated(",a b", kMaxColumns - 1) + "\n", "limit of 1,600");
}

TEST(JsonWrappers, TheListThatNamesTheIdsHoldsTheRows) {
  const Reading graph =
      read_bytes(R"({"nodes":[{"id":1,"n":2}],"links":[{"source":1,"target":2}],"v":[]})");
  EXPECT_EQ(graph.table, "source|target/1|2");
  EXPECT_PRED_FORMAT2(IsSubstring, "inside \"links\"", graph.messages);
  EXPECT_EQ(read_bytes(R"({"a":{"b":[{"src":1,"dst":2},]},"n":1})").table, "src|dst/1|2");
  expect_refusal(R"({"errors":[{"code":429,"message":"slow down"}]})", "--source and --target");
  const std::string unsure = R"({"nodes":[{"id":1,"n":2}],"links":[{"u":1,"v":2}]})";
  expect_refusal(unsure, "which list");
  FileOptions options;
  options.named_columns = {"u", "v"};
  EXPECT_EQ(read_bytes(unsure, options).table, "u|v/1|2");
  expect_refusal(R"({"from":1,"to":2,"logs":[{"u":1,"v":2}]})", "which list");
  const std::string row = R"({"from":1,"to":2,"logs":[{"from":3,"to":4}]})";
  EXPECT_TRUE(read_bytes(row + row).table.starts_with("from|to|logs/1|2|"));
}

TEST(JsonWrappers, MayBeLongerThanARow) {
  const std::string start =
      "{\"rows\": [\n" + repeated("{\"from\": \"account-1\", \"to\": \"]\"},\n", 40'000);
  EXPECT_EQ(read_bytes(start + "{}], \"more\": false}").table,
            "from|to" + repeated("/account-1|]", 40'000));
  expect_refusal(start + "{}", "never closed");
  expect_refusal(start + "{\"to\": 1x}]}", "line 40002");
}

TEST(JsonColumns, MustListTheSameRows) {
  EXPECT_EQ(
      read_bytes(R"({"from":{"4":"a","2":null},"to":{"4":"b","2":null},"n":{"4":1.50,"2":null}})")
          .table,
      "from|to|n/a|b|1.50/-|-|-");
  for (const char* uneven : {R"({"from":[1,2],"to":[1]})", R"({"from":[1],"to":[1,2]})",
                             R"({"from":{"0":1,"1":2},"to":{"1":1,"0":2}})"}) {
    expect_refusal(uneven, "do not list the same rows");
  }
  EXPECT_EQ(read_bytes(R"({"from":{"id":1},"to":{"id":2}})").table, "from.id|to.id/1|2");
}

}  // namespace
}  // namespace files
}  // namespace hccc
