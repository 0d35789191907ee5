// DOT, JSON maps, and cells that hold lists.
#include "reading.hpp"

namespace hccc {
inline namespace files {
namespace {

TEST(Dot, GivesARowForEachEdgeAndEachLoneNode) {
  const std::string graph = R"(# made by a tool
    /* twice */ strict DiGraph "a \" {" {
      node [shape=box]; alone; edge [kind=value];
      z -> "b c" -> {007 "%p"} [weight=2]
      subgraph cluster { edge [kind=type]; "NULL":port -> z }
    }
    digraph { "é" -> z [target=_top] })";
  const std::string table =
      "source|target|kind|tailport|target_5|weight/z|b c|value|-|-|2/b c|007|value|-|-|2/"
      "b c|%p|value|-|-|2/NULL|z|type|port|-|-/alone|-|-|-|-|-/é|z|-|-|_top|-";
  EXPECT_EQ(read_bytes(graph).table, table);
  EXPECT_EQ(read_bytes(gzipped("\ufeff" + graph)).table, table);
  EXPECT_EQ(read_files({"digraph{a->b}", "digraph{b->c[w=1]}"}).table,
            "source|target|w/a|b|-/b|c|1");
  EXPECT_EQ(read_bytes("graph digraph\ndigraph a\na graph\n").table,
            "column1|column2/graph|digraph/digraph|a/a|graph");
}

TEST(Dot, SaysWhatGraphvizFindsWrong) {
  expect_refusal("digraph {\n a -> b;\n b -> ;\n}", "syntax error in line 3");
  expect_refusal("digraph { a -> b }\ndigraph { b -> a", "not valid DOT");
  expect_refusal("digraph { a -> b } b -> a", "not valid DOT");
  expect_refusal("digraph { a -> b; \0 b -> a }"s, "NUL");
  expect_refusal("digraph {}", "no node");
  expect_refusal("digraph { 2a -> b }", "badly delimited number");
  for (const char* open : {"\"", "/*", "<", "@"})
    expect_refusal("digraph { a -> b } "s + open + " digraph { b -> a }", "not valid DOT");
  expect_refusal("digraph { a" + repeated(" -> a", 20'000) + " }", "shorter ones");
  EXPECT_EQ(read_bytes("digraph { a -> b } // the end").table, "source|target/a|b");
}

TEST(Dot, FollowsTheArrowsThatGraphvizDraws) {
  EXPECT_EQ(
      read_bytes(
          "digraph { a -> b; edge [dir=back]; b -> c; c -> d [dir=both]; d -> e [dir=forward] }")
          .table,
      "source|target|dir/a|b|-/c|b|back/d|c|both/c|d|both/d|e|forward");
  EXPECT_EQ(read_bytes("graph { a -- b [dir=back] }").table, "source|target|dir/b|a|back");
  expect_refusal("digraph { a -> b [dir=reverse] }", "dir is not");
}

TEST(Dot, HasLimits) {
  const auto nested = [](std::size_t depth) {
    return "digraph " + repeated("{", depth) + "a -> b" + repeated("}", depth);
  };
  EXPECT_EQ(read_bytes(nested(64)).table, "source|target/a|b");
  expect_refusal(nested(65), "limit of 64");
  expect_refusal(nested(100'000), "limit of 64");
  expect_refusal("digraph { a -> b" + std::string(64 << 20, ' ') + "}", "limit of 64 MiB");
  std::string attributes;
  std::string nodes;
  for (int i = 0; i < 1600; ++i) {
    attributes += " a" + std::to_string(i) + "=1";
    nodes += " " + std::to_string(i);
  }
  expect_refusal("digraph { a -> b [" + attributes + "] }", "1,600");
  // Each of these edges has room for all attributes.
  for (int i = 0; i < 30'000; ++i) attributes += " b" + std::to_string(i) + "=1";
  expect_refusal("digraph { a -> b [" + attributes + "] {" + nodes + "} -> {" + nodes + "} }",
                 "limit of 1 GiB");
}

TEST(JsonMap, GivesARowForEachListedNameAndEachEmptyList) {
  EXPECT_EQ(read_bytes(R"({"a": ["b\u00e9", 7], "7": [], "c": null, "a": ["a"]})").table,
            "source|target/a|bé/a|7/7|-/c|-/a|a");
  // These names would make a known pair of columns.
  EXPECT_EQ(read_bytes(R"({"from.js": ["to.js"], "to.js": ["from.js"]})").table,
            "source|target/from.js|to.js/to.js|from.js");
  EXPECT_EQ(read_bytes(R"({"from": ["z"], "to": ["z"], "z": ["y"]})").table,
            "source|target/from|z/to|z/z|y");
  EXPECT_EQ(read_bytes(R"({"from": ["x", "to"], "to": ["y"], "z": []})").table,
            "source|target/from|x/from|to/to|y/z|-");
  EXPECT_EQ(read_bytes(R"({"from": ["x", "to"], "to": ["y", "z"], "n": [1, 2]})").table,
            "from|to|n/x|y|1/to|z|2");
}

TEST(JsonMap, IsNeverAGuess) {
  const std::string even = R"({"u": [1, 2], "v": [2, 1]})";
  expect_refusal(even, "cannot tell whether");
  expect_refusal(R"({"result": [], "errors": ["busy"]})", "cannot tell whether");
  FileOptions options;
  options.named_columns = {"source", "target"};
  EXPECT_EQ(read_bytes(even, options).table, "source|target/u|1/u|2/v|2/v|1");
  expect_refusal(R"({"a": ["c"], "b": ["c"], "c": "a"})", "no map");
  expect_refusal(R"({"a": ["b", x], "b": []})", "not valid JSON");
  expect_refusal(R"({"a": ["b"], "b": ["a")", "never closed");
  expect_refusal(R"({"a": )" + repeated("[", 70) + repeated("]", 70) + "}", "limit of 64");
  expect_refusal(R"({"a": ["a", ")" + std::string(2 << 20, 'x') + "\"]}", "limit of 1 MiB");
}

TEST(JsonMap, HoldsOnlyListsOfIdsAndNulls) {
  for (const char* value :
       {"1", "\"a\"", "true", "{}", R"({"a": ["b"]})", R"(["a", ["b"]])", R"(["a", {}])"}) {
    const std::string entry = R"("c": )"s + value;
    expect_refusal(R"({"a": ["b"], "b": ["a"], )" + entry + "}", "no map");
    expect_refusal("{" + entry + R"(, "a": ["b"], "b": ["a"]})", "no map");
  }
  const std::string long_list = repeated(R"("b", )", 1500);
  EXPECT_EQ(read_bytes(R"({"b": null, "a": [)" + long_list + "7]}").table,
            "source|target/b|-" + repeated("/a|b", 1500) + "/a|7");
  expect_refusal(R"({"b": null, "a": [)" + long_list + "[7]]}", "no map");
}

TEST(Lists, AreReadInEachForm) {
  ListReader reader;
  const auto ids = [&](std::string_view cell, const ListForm& form) {
    std::string text;
    for (const std::string_view id : reader.read(cell, form))
      text.append(is_missing(id) ? "-" : id) += '|';
    return text;
  };
  EXPECT_EQ(ids(" a b ;; c,d;", {.separator = ';'}), "a b|c,d|");
  EXPECT_EQ(ids(R"([ "a\"\u00e9" , 1.50 ,null])", {.has_arrays = true}), "a\"é|1.50|-|");
  for (const std::string other : {"[id].js", "[[1]]", R"(["a"],["b"])"})
    EXPECT_EQ(ids(other, {.has_arrays = true}), other + "|");
  EXPECT_EQ(ids(R"([0:1][1:2]={{a,"b, \"c\\"},{NULL,'d}})", kSqlArray), R"(a|b, "c\|-|'d|)");
  EXPECT_EQ(ids("['a, b', \"it's\"]", kSqlArray), "a, b|it's|");
  EXPECT_EQ(ids("{}", kSqlArray), "");
  std::string array;
  write_sql_array(std::array<std::string_view, 4>{"NULL", {}, "", R"({"\)"}, array);
  EXPECT_EQ(ids(array, kSqlArray), R"(NULL|-||{"\|)");
}

}  // namespace
}  // namespace files
}  // namespace hccc
