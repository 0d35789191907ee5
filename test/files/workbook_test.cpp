// Workbooks: their cells, their sheets, and what stands around the table.
#include "reading.hpp"

namespace hccc {
inline namespace files {
namespace {

TEST(Workbooks, CellsAreReadAsTheyAreShown) {
  const std::pair<std::string, std::string> cases[] = {
      {"><v>19.989999999999998</v>", "19.99"},
      {"s='3'><v>1.5E-2</v>", "0.015"},
      {"><v>123456789012345678901</v>", "123456789012345678901"},
      {"s='1'><v>45000</v>", "2023-03-15"},
      {"s='1'><v>45000.416666666664</v>", "2023-03-15T10:00:00"},
      {"s='2'><v>0.75</v>", "18:00:00"},
      {"t='d'><v>2024-02-29T08:00:00</v>", "2024-02-29T08:00:00"},
      {"t='b'><v>0</v>", "false"},
      {"t='e'><f>1/0</f><v>#DIV/0!</v>", "-"},
      {"t='str'><f>A1</f><v> x&amp;y </v>", "x&y"},
      {"t='s'><v>0</v>", "bold\rplain_x000D_"}};
  const std::string rich =
      "<r><t>bold_x000D_</t></r><r><t>plain_x005F_x000D_</t></r><rPh><t>sound</t></rPh>";
  const auto sheet = [](const std::string& cell) {
    return Members{{"S", text_row({"Payments"}) + text_row({"from", "to", "x"}) +
                             "<row r='9'><c r='B9'><v>1</v></c><c " + cell + "</c></row>" +
                             text_row({"2"})}};
  };
  for (const auto& [cell, text] : cases) {
    EXPECT_EQ(read_bytes(workbook(sheet(cell), {rich})).table, "from|to|x/-|1|" + text + "/2|-|-");
  }
  const auto mac = workbook_members(sheet("s='1'><v>1</v>"), {}, "<workbookPr date1904='1'/>");
  EXPECT_EQ(read_bytes(zipped(mac)).table, "from|to|x/-|1|1904-01-02/2|-|-");
  EXPECT_PRED_FORMAT2(IsSubstring, "line 9",
                      read_bytes(workbook(sheet("t='str'><v>x</v>")), {}, Role::kNumber).messages);
}

TEST(Workbooks, SheetsAreChosenByNameOrPosition) {
  const std::string book = workbook({{"Hidden", text_row({"src", "dst"})},
                                     {"Notes", text_row({"By the audit team"})},
                                     {"May", text_row({"from", "to"}) + text_row({"a", "b"})},
                                     {"June", text_row({"to", "from"}) + text_row({"c", "d"})}});
  EXPECT_EQ(read_bytes(book).table, "from|to/a|b/d|c");
  EXPECT_PRED_FORMAT2(IsSubstring, R"(only the sheets "May", "June")", read_bytes(book).messages);
  FileOptions options;
  options.sheets = {"june", "3"};
  EXPECT_EQ(read_bytes(book, options).table, "to|from/c|d/b|a");
  options.sheets = {"Jume"};
  EXPECT_PRED_FORMAT2(IsSubstring, "Did you mean \"June\"", read_bytes(book, options).messages);
  EXPECT_PRED_FORMAT2(IsSubstring, "needs an xlsx", read_bytes("1,2\n", options).messages);
}

TEST(Workbooks, EverySheetWithTheSameHeaderIsRead) {
  Members sheets = {{"First", text_row({"who", "whom", "n"}) + text_row({"a", "b", "1"})},
                    {"Hidden", text_row({"who", "whom", "n"}) + text_row({"x", "y", "2"})},
                    {"Sums", text_row({"who", "n"}) + text_row({"a", "1"})}};
  for (int i = 0; i < 30; ++i) sheets.emplace_back("Empty" + std::to_string(i), "");
  sheets.emplace_back(
      "Last", text_row({"Week 2"}) + text_row({"Whom", "Who", "N"}) + text_row({"a", "b", "few"}));
  EXPECT_EQ(read_bytes(workbook(sheets)).table, "who|whom|n/a|b|1/b|a|few");
  sheets.back().second = "<row></c>";
  expect_refusal(workbook(sheets), "XML cannot be read");
}

TEST(Workbooks, HaveLimits) {
  const std::pair<std::string, std::string> cases[] = {
      {repeated("<a>", kMaxNesting), "limit of 64"},
      {"<row r='1048577'/>", "1,048,576"},
      {"<row><c r='XFD1'><v>1</v></c></row>", "1,600"},
      {"<row r='2'/><row r='1'/>", "out of order"},
      {"<row><c t='s'><v>1</v></c></row>", "not there"},
      {"<row>" + repeated("<c t='s'><v>0</v></c>", 20), "1 MiB"},
      {"<row a='" + std::string(2 * kMaxLineBytes, 'x'), "1 MiB"}};
  for (const auto& [rows, words] : cases) {
    expect_refusal(workbook({{"S", rows}}, {std::string(60'000, 'x')}), words);
  }
  Members members = workbook_members({{"S", text_row({"&a;", "b"})}});
  members[0].second.insert(0, "<!DOCTYPE worksheet [<!ENTITY a 'aaaa'>]>");
  expect_refusal(zipped(members), "document type");
}

TEST(Workbooks, EscapesGiveAnyLetter) {
  const std::string row =
      text_row({"Zo_x00EB_ _x20AC_", "_xD83D__xDE00_ _xD83D_ _xDE00__x12_ _x-123_"});
  EXPECT_EQ(read_bytes(workbook({{"S", text_row({"from", "to"}) + row}})).table,
            "from|to/Zoë €|\U0001f600 \ufffd \ufffd_x12_ _x-123_");
}

TEST(Workbooks, ANoteBesideTheTableIsLeftOut) {
  const std::string header = text_row({"from", "to"});
  const std::string noted = text_row({"#7", "d", "", "ask Kim"}) + text_row({"", "", "and Lee"});
  for (const std::size_t before : {1, 400}) {
    const Reading reading =
        read_bytes(workbook({{"S", header + repeated(text_row({"a", "b"}), before) + noted}}));
    EXPECT_EQ(reading.table, "from|to" + repeated("/a|b", before) + "/#7|d");
    EXPECT_PRED_FORMAT2(IsSubstring, "stands beside the table (2 lines in all): \"ask Kim\"",
                        reading.messages);
  }
}

TEST(Workbooks, AMergedCellHoldsForAllItsRows) {
  const std::string rows = text_row({"from", "to", "x"}) + text_row({"", "", "net"}) +
                           text_row({"a", "b", "p"}) + text_row({"", "c", ""}) +
                           text_row({"", "", ""}) + text_row({"", "d", ""}) +
                           text_row({"", "e", "q"});
  const std::string merges =
      "<mergeCells><mergeCell ref='C3:C4'/><mergeCell ref='A3:A6'/>"
      "<mergeCell ref='A1:A2'/><mergeCell ref='B1:B2'/><mergeCell ref='C7:D7'/></mergeCells>";
  const Reading reading = read_bytes(workbook({{"S", rows + merges}}));
  EXPECT_EQ(reading.table, "from|to|x/-|-|net/a|b|p/a|c|p/a|d|-/-|e|q");
  EXPECT_PRED_FORMAT2(IsSubstring, "merged cell", reading.messages);
}

TEST(Workbooks, ACellWithoutAValueNeverMakesARowVanish) {
  const auto book = [](const std::string& cells) {
    return workbook({{"S", text_row({"from", "to", "x"}) + "<row>" + cells + "</row>"}});
  };
  for (const char* cell : {"<c><f>K1</f><v/></c>", "<c t='str'><f>K1</f></c>"}) {
    expect_refusal(book(repeated(cell, 2)),
                   "line 2: a formula in column \"from\" has no stored result");
    const Reading unused = read_bytes(book(repeated("<c><v>1</v></c>", 2) + cell));
    EXPECT_EQ(unused.table, "from|to|x/1|1|-");
    EXPECT_PRED_FORMAT2(IsSubstring, "no stored result", unused.messages);
  }
  EXPECT_EQ(read_bytes(book("<c t='e'><f>K1</f><v>#REF!</v></c>")).table, "from|to|x/-|-|-");
  EXPECT_EQ(read_bytes(book("<c t='str'><f>K1</f><v></v></c>")).table, "from|to|x");
}

TEST(Workbooks, PartsAreFoundThroughRelationships) {
  const auto link = [](const std::string& kind, const std::string& target) {
    return "<Relationships><Relationship Id='1' Type='r/" + kind + "' Target='" + target +
           "'/></Relationships>";
  };
  const auto package = [&](const std::string& root, const std::string& target) {
    return zipped(
        {{"[Content_Types].xml", "<Types/>"},
         {"_rels/.rels", link("officeDocument", "/deep/Main.xml")},
         {"deep/main.xml", "<" + root + "><sheet name='S' id='1'/></" + root + ">"},
         {"deep/_rels/main.xml.rels", link("worksheet", target)},
         {"data/my rows.xml", "<w>" + text_row({"from", "to"}) + text_row({"a", "b"}) + "</w>"}});
  };
  for (const char* target :
       {"../data/my%20rows.xml", "/data/./my rows.xml", "..\\Data\\my rows.xml"}) {
    EXPECT_EQ(read_bytes(package("workbook", target)).table, "from|to/a|b") << target;
  }
  expect_refusal(package("workbook", "rows.xml"), "lacks \"rows.xml\"");
  expect_refusal(package("document", "/data/my rows.xml"), "no xlsx workbook");
}

}  // namespace
}  // namespace files
}  // namespace hccc
