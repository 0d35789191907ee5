// Archives, JSON, code pages, and several files as one table.
#include <iconv.h>

#include "files/table/part_finder.hpp"
#include "reading.hpp"

namespace hccc {
inline namespace files {
namespace {

TEST(Archives, ADamagedOneIsNeverTakenForAShorterFile) {
  std::string text = "from,to\n";
  for (int i = 0; i < 3000; ++i) text += std::to_string(i * 7919 % 10007) + ",1\n";
  const std::string expected = read_bytes(text).table;
  for (const std::string& whole : {gzipped(text), packed(text, "bzip2"), packed(text, "xz"),
                                   packed(text, "zstd"), zipped({{"a.csv", text}})}) {
    ASSERT_EQ(read_bytes(whole).table, expected);
    for (const std::size_t lost : {std::size_t{1}, std::size_t{9}, whole.size() / 2}) {
      const Reading cut = read_bytes(whole.substr(0, whole.size() - lost));
      EXPECT_TRUE(cut.failed || cut.table == expected) << whole.substr(0, 2) << lost;
    }
    if (whole.starts_with("\x28")) continue;  // this writer gives zstd no checksum
    std::string changed = whole;
    changed[whole.size() / 2] ^= 1;
    EXPECT_TRUE(read_bytes(changed).failed) << whole.substr(0, 2);
  }
}

TEST(Archives, NoLaterStreamIsDropped) {
  for (const char* format : {"gzip", "bzip2", "xz", "zstd"}) {
    const std::string first = packed("from,to\n1,2\n", format);
    const std::string second = packed("2,1\n", format);
    EXPECT_EQ(read_bytes(first + second).table, "from|to/1|2/2|1") << format;
    EXPECT_EQ(read_bytes(packed("", format) + first).table, "from|to/1|2") << format;
    expect_refusal(packed("", format), "no header and no row");
    for (std::size_t at = 6; at < first.size(); ++at)
      expect_refusal(first.substr(0, at), "damaged");
    for (std::size_t at = 1; at < second.size(); ++at) {
      EXPECT_TRUE(read_bytes(first + second.substr(0, at)).failed) << format << at;
      std::string changed = second;
      changed[at - 1] ^= 0x55;
      const Reading reading = read_bytes(first + changed);
      EXPECT_TRUE(reading.failed || reading.table != "from|to/1|2") << format << at;
    }
  }
}

TEST(Archives, NestUpToTheLimit) {
  const std::string two = packed(zipped({{"a.csv", "from,to\n1,2\n"}}), "bzip2");
  EXPECT_EQ(read_bytes(packed(two, "bzip2")).table, "from|to/1|2");
  expect_refusal(packed(packed(two, "bzip2"), "bzip2"), "limit of 3");
  const std::string book = workbook({{"S", text_row({"from", "to"}) + text_row({"a", "b"})}});
  EXPECT_EQ(read_bytes(zipped({{"in/book.xlsx", book}})).table, "from|to/a|b");
}

TEST(Archives, SayWhatTheyPassOverOrLack) {
  EXPECT_PRED_FORMAT2(IsSubstring, "passed over \"b.txt\"",
                      read_bytes(zipped({{"a.csv", "1,2\n"}, {"b.txt", "3,4\n"}})).messages);
  expect_refusal(zipped({{"README", "Hi"}}), "no file with a table");
  expect_refusal(zipped({{"mimetype", "ods"}, {"content.xml", ""}}), "Save it as .xlsx");
  expect_refusal(zipped({{"edges.csv", "from,to\n1,2\n"}, {"nodes.csv", "id,age\n1,2\n"}}),
                 "nodes.csv, line 1: the header does not match");
  expect_refusal(zipped(Members(kMaxParts + 1, {"a.csv", "1,2\n"})), "limit of 1,000");
}

TEST(Json, KeepsEveryKeyAndDigit) {
  const std::pair<std::string, std::string> cases[] = {
      {R"({"a":1,"b":2,"wei":340282366920938463463374607431768211457.000000000000000001})",
       "a|b|wei/1|2|340282366920938463463374607431768211457.000000000000000001"},
      {R"({"a":"NULL","b":null} {"a":"}\"\\","b":"\ud83d\ude00","late":NaN} {"late":1e-3})",
       "a|b|late/NULL|-|-/}\"\\|\U0001f600|-/-|-|0.001"},
      {R"([{"to":null,"from":{"id":1}},{"from":{"id":2},"to":{"id":3},"tags":[1, {"x":2}] }])",
       "from.id|to.id|tags/1|-|-/2|3|[1, {\"x\":2}]"},
      {R"([{"from":"to","to":"from"}][{"from":"#","to":true}])", "from|to/to|from/#|true"}};
  for (const auto& [bytes, table] : cases) EXPECT_EQ(read_bytes(bytes).table, table);
  FileOptions options;
  options.decimal = ',';
  EXPECT_EQ(read_bytes(R"({"a":1,"b":2,"c":1.234}{"c":"1.234"})", options).table,
            "a|b|c/1|2|1.234/-|-|1234");
}

TEST(Json, ObjectsMaySpanPieces) {
  const std::string row = R"({"from": "\\\"{", "to": "é]"},)"
                          "\n";
  EXPECT_EQ(read_bytes("[" + repeated(row, 9000) + "{}]").table,
            "from|to" + repeated("/\\\"{|é]", 9000));
}

TEST(Json, FaultsNameTheLine) {
  const std::string first = "{\"a\":1,\n\"b\":2}\n";
  expect_refusal(first + R"({"a":1,"b":2)", "line 3: an object is never closed");
  expect_refusal("[" + first, "array is never closed");
  expect_refusal(first + R"({"a":1 "b":2})", "line 3: the object is not valid");
  expect_refusal(first + R"({"a":1x,"b":2})", "line 3: \"1x\"");
  expect_refusal(first + R"({"a":1,"a":2})", "twice");
  expect_refusal(first + "7", "line 3: \"7\" is not an object");
  expect_refusal("[[1,2],[2,1]]", "not an object");
  expect_refusal(R"({"in":[{"from":1,"to":2}],"out":[{"from":2,"to":1}]})", "jq");
  expect_refusal(first + "{\"a\":" + repeated("[", kMaxNesting), "limit of 64");
  expect_refusal(first + "{\"a\":\"" + std::string(kMaxLineBytes, 'x'), "1 MiB");
  std::string keys;
  for (std::size_t i = 0; i <= kMaxColumns; ++i) keys += "{\"k" + std::to_string(i) + "\":1}";
  expect_refusal(keys, "1,600");
}

std::string encoded(std::string text, const char* encoding) {
  std::string bytes(text.size() * 2, 0);
  char* from = text.data();
  char* to = bytes.data();
  std::size_t left = text.size();
  std::size_t room = bytes.size();
  iconv_t converter = iconv_open(encoding, "UTF-8");
  EXPECT_EQ(iconv(converter, &from, &left, &to, &room), 0U);
  iconv_close(converter);
  return bytes.substr(0, bytes.size() - room);
}

TEST(CodePages, AreGuessedAndNamed) {
  const char* const cases[][3] = {
      {"windows-1252", "Zoë", "Søren"},
      {"windows-1252", "Crédit Général", "Müller’s €"},
      {"windows-1252", "Peña", "São João"},
      {"windows-1250", "Łukasz Wiśniewski, Spółdzielnia Mieszkaniowa", "Małgorzata Dąbrowska"},
      {"Shift_JIS", "株式会社やまだ商事", "とうきょう銀行の表口座"}};
  // The first sign may come long after the start.
  for (const std::string& before : {""s, repeated("1;2\n", 40'000)}) {
    for (const auto& [encoding, source, target] : cases) {
      const std::string text = "from;to\n" + before + source + ";" + target + "\n";
      const Reading reading = read_bytes(encoded(text, encoding));
      EXPECT_TRUE(reading.table.ends_with("/"s + source + "|" + target)) << source;
      EXPECT_PRED_FORMAT2(IsSubstring, "read as "s + encoding, reading.messages);
    }
  }
}

TEST(CodePages, AreNamedByTheUserWhereTheyCannotBeTold) {
  for (const auto& [encoding, id] : {std::pair("cp1251", "Ёж Щукин"), {"cp949", "똠\\"}}) {
    const std::string bytes = encoded("from,to\n"s + id + "щи,7\n", encoding);
    expect_refusal(bytes, "--encoding");
    FileOptions options;
    options.encoding = encoding;
    EXPECT_EQ(read_bytes(bytes, options).table, "from|to/"s + id + "щи|7");
  }
}

TEST(CodePages, ACharacterMaySpanPieces) {
  FileOptions options;
  options.encoding = "Shift_JIS";
  EXPECT_EQ(read_bytes(encoded("from,to\n" + repeated("表,7\n", 70'000), "cp932"), options).table,
            "from|to" + repeated("/表|7", 70'000));
}

TEST(CodePages, AStrayByteSpoilsNoOtherColumn) {
  for (const std::string id : {"Zoe", "Zoë"}) {
    const MemoryFiles files({"from,to,note\n" + id + ",b,\x81\xe9\nb," + id + ",\x8d\n"});
    Context context;
    TableFile file(files.paths, {}, context);
    std::string ids;
    file.scan(std::array<std::size_t, 2>{0, 1}, TableFile::Pass::kLast,
              [&](Values row, FileLine /*place*/) { ids.append(row[0]).append(row[1]); });
    EXPECT_EQ(ids, id + "bb" + id);
  }
}

TEST(SeveralFiles, AreMatchedByHeader) {
  const Reading reading = read_files({"from,to,Paid In\na,b,1\n", "paid_in;TO;FROM;fee\n2;c;b;3\n",
                                      gzipped(R"({"to":"d","from":"c"})"), "d,e,4\n"});
  EXPECT_EQ(reading.table, "from|to|Paid In|fee/a|b|1|-/b|c|2|3/c|d|-|-/d|e|4|-");
  EXPECT_PRED_FORMAT2(IsSubstring, "no column \"fee\"", reading.messages);
  EXPECT_EQ(read_files({"from,no,to,no\n1,2,3,4\n", "no,no,to,from\n6,8,7,5\n"}).table,
            "from|no|to|no_4/1|2|3|4/5|6|7|8");
  EXPECT_EQ(read_files({"1 2\n", "3,4\n"}).table, "column1|column2/1|2/3|4");
  EXPECT_PRED_FORMAT2(IsSubstring, "line 1: the header has no column \"to\"",
                      read_files({"from,to,n\na,b,1\n", "from,dest,n\nb,c,2\n"}).messages);
  EXPECT_TRUE(read_files({"1,2\n", "1,2,3\n"}).failed);
}

TEST(SeveralFiles, JoinedOnesFollowEachHeader) {
  const Reading reading = read_bytes(
      "from,to,n\na,b,1\n\ufeff\"N\",\"From\",\"To\"\n2,b,c\nx,y,to,from\n0,0,d,c\nfrom,to,n\nto,d,"
      "3\n");
  EXPECT_EQ(reading.table, "from|to|n/a|b|1/b|c|2/c|d|-/to|d|3");
  FileOptions options;
  options.header = true;
  EXPECT_EQ(read_bytes("u,v,w\nv,u,w\nu,v,x\n", options).table, "u|v|w/v|u|w/u|v|x");
  EXPECT_PRED_FORMAT2(IsSubstring, "line 3: another header", reading.messages);
  EXPECT_PRED_FORMAT2(IsSubstring,
                      "line 5: left out a column that is not in the first header: \"x\"",
                      reading.messages);
  EXPECT_PRED_FORMAT2(IsSubstring, "line 3: the header has no column \"to\"",
                      read_bytes("from,to,n\na,b,1\nfrom,dest,n\nb,c,2\n").messages);
}

}  // namespace
}  // namespace files
}  // namespace hccc
