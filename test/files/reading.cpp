#include "reading.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <sys/mman.h>
#include <unistd.h>

#include "files/descriptors.hpp"

namespace hccc {
inline namespace files {
namespace {

std::string archived(const Members& members, const char* format, const char* filter) {
  std::string bytes;
  archive* writer = archive_write_new();
  EXPECT_EQ(archive_write_set_format_by_name(writer, format), ARCHIVE_OK);
  if (filter != nullptr) {
    EXPECT_EQ(archive_write_add_filter_by_name(writer, filter), ARCHIVE_OK);
    archive_write_set_filter_option(writer, filter, "compression-level", "1");
  }
  archive_write_set_bytes_per_block(writer, 0);
  const auto append = [](archive*, void* to, const void* more, std::size_t size) -> la_ssize_t {
    static_cast<std::string*>(to)->append(static_cast<const char*>(more), size);
    return static_cast<la_ssize_t>(size);
  };
  archive_write_open(writer, &bytes, nullptr, append, nullptr);
  for (const auto& [path, content] : members) {
    archive_entry* entry = archive_entry_new();
    archive_entry_set_pathname(entry, path.c_str());
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, static_cast<la_int64_t>(content.size()));
    archive_write_header(writer, entry);
    archive_write_data(writer, content.data(), content.size());
    archive_entry_free(entry);
  }
  archive_write_free(writer);
  return bytes;
}

}  // namespace

MemoryFiles::MemoryFiles(const std::vector<std::string>& contents) {
  for (const std::string& bytes : contents) {
    descriptors_.push_back(memfd_create("table", 0));
    EXPECT_TRUE(write_fully(descriptors_.back(), bytes));
    paths.push_back("/proc/self/fd/" + std::to_string(descriptors_.back()));
  }
}

MemoryFiles::~MemoryFiles() {
  for (const int descriptor : descriptors_) close(descriptor);
}

Reading read_files(const std::vector<std::string>& contents, const FileOptions& options,
                   Role role) {
  const MemoryFiles files(contents);
  Reading reading;
  Host host;
  host.notice = [&](const Notice& notice) { reading.messages += notice.text(); };
  Context context(host);
  try {
    TableFile file(files.paths, options, context);
    std::vector<TypedColumn> columns;
    for (const std::string& name : file.names()) {
      reading.table.append(columns.empty() ? "" : "|").append(name);
      if (columns.size() < 2) file.require(columns.size());
      columns.push_back({columns.size(), columns.size() < 2 ? Role::kId : role});
    }
    file.identify_rows_by({0, 1});
    if (options.time_pattern)
      columns.back() = time_column(file, {file.names().back()}, std::nullopt);
    infer_formats(file, columns);
    reading.types = sql_type_name(columns.back().format.type);
    scan_typed(file, columns, TableFile::Pass::kLast, [&](Values values, FileLine /*place*/) {
      for (std::size_t i = 0; i < values.size(); ++i) {
        reading.table.append(i > 0 ? "|" : "/").append(is_missing(values[i]) ? "-" : values[i]);
      }
    });
  } catch (const Error& error) {
    EXPECT_FALSE(error.hint().empty());
    reading = {"", "", error.what() + " "s + error.hint(), true};
  }
  return reading;
}

std::string read_column(const std::vector<std::string>& values, const FileOptions& options,
                        Role role) {
  std::string bytes = "from;to;x\n";
  for (const std::string& value : values) bytes += "a;b;" + value + "\n";
  Reading reading = read_bytes(bytes, options, role);
  if (reading.failed) return reading.messages;
  std::string text = reading.types + reading.table.substr(9);
  for (std::size_t at = 0; (at = text.find("/a|b|")) != std::string::npos;)
    text.replace(at, 5, " ");
  return text;
}

std::string repeated(const std::string& text, std::size_t times) {
  std::string all;
  while (times-- > 0) all += text;
  return all;
}

void expect_refusal(const std::string& bytes, const std::string& words) {
  const Reading reading = read_bytes(bytes);
  EXPECT_TRUE(reading.failed) << words;
  EXPECT_PRED_FORMAT2(IsSubstring, words, reading.messages);
}

std::string packed(const std::string& bytes, const char* filter) {
  return archived({{"data", bytes}}, "raw", filter);
}

std::string zipped(const Members& members) {
  return archived(members, "zip", nullptr);
}

std::string text_row(const std::vector<std::string>& cells) {
  std::string row = "<row>";
  for (const std::string& cell : cells) row += "<c t='inlineStr'><is><t>" + cell + "</t></is></c>";
  return row + "</row>";
}

Members workbook_members(const Members& sheets, const std::vector<std::string>& strings,
                         const std::string& properties) {
  std::string book = "<x:workbook>" + properties + "<x:sheets>";
  std::string links =
      "<Relationships><Relationship Id='a' Type='r/styles' Target='/xl/styles.xml'/>"
      "<Relationship Id='b' Type='r/sharedStrings' Target='text.xml'/>";
  Members members;
  for (const auto& [name, content] : sheets) {
    const std::size_t rows_end = std::min(content.find("<mergeCells"), content.size());
    const std::string id = std::to_string(members.size());
    book += "<x:sheet name='" + name + "' r:id='" + id + "'" +
            (name == "Hidden" ? " state='hidden'/>" : "/>");
    links += "<Relationship Id='" + id + "' Type='r/worksheet' Target='s/" + id + ".xml'/>";
    members.emplace_back("xl/s/" + id + ".xml", "<worksheet><sheetData>" +
                                                    content.substr(0, rows_end) + "</sheetData>" +
                                                    content.substr(rows_end) + "</worksheet>");
  }
  std::string text = "<sst>";
  for (const std::string& string : strings) {
    text += "<si>" + (string.starts_with('<') ? string : "<t>" + string + "</t>") + "</si>";
  }
  members.emplace_back("xl/text.xml", text + "</sst>");
  members.emplace_back("xl/workbook.xml", book + "</x:sheets></x:workbook>");
  members.emplace_back("xl/_rels/workbook.xml.rels", links + "</Relationships>");
  members.emplace_back("xl/styles.xml",
                       "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='[$-407]hh:mm'/>"
                       "<numFmt numFmtId='165' formatCode='[Red]0.00 \"USD\"\\d'/></numFmts>"
                       "<cellStyleXfs><xf numFmtId='14'/></cellStyleXfs><cellXfs><xf/>"
                       "<xf numFmtId='14'/><xf numFmtId='164'/><xf numFmtId='165'/></cellXfs>"
                       "</styleSheet>");
  return members;
}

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
          packed(clean, "bzip2"),
          packed("from,to\n00", "xz") + packed("7,7\n7,a b\n", "xz"),
          packed(clean, "zstd"),
          "\x50\x2a\x4d\x18\4\0\0\0skip"s + packed(clean, "zstd"),
          zipped({{"../edges.csv.gz", gzipped(clean)}, {"__MACOSX/._edges.csv", "\5"}}),
          zipped({{"2.csv", "TO;FROM\na b;7"}, {"1.csv", "from,to\n007,7"}, {"README", "Hi"}}),
          R"({"from":"007","to":7})" + "\r\n"s + R"({"to":"a\u0020b","from":7})",
          "\ufeff"s + R"([ {"from": "007", "to": 7 }, {}, {"from": "7", "to": "a b"} ])",
          workbook({{"Edges", text_row({"from", "to"}) + text_row({"007", "7"}) +
                                  "<row><c><v>7.0</v></c><c t='s'><v>0</v></c></row>"}},
                   {"a b"}),
          "// {2 rows}\n"s + R"({"from":"007","to":7}{"from":7,"to":"a b"})",
          "from,to\n007,7\nTo,From\na b,7\n",
          "from\tto\n007\t7\n7\ta b\n",
          "sep=:\nfrom:to\n007:7\n7:a b\n",
          "from|to|\n007|7|\n7|a b|\n",
          " from ; to \n\n 007\u00a0; 7\n  \n;\n7;a b;\n;;\n",
          "from,to\n=\"007\",\"=\"\"7\"\"\"\n7,a b\n",
          "# Directed graph, \"2 edges\n# from\tto\n007\t7\n7\ta b\n",
          "% asym\nfrom  to\n 007\t7 \n% a remark\n7 \"a b\"\n",
          "#from,to\n007,7\n#a,long,remark\n7,a b\n",
          "\"Q1\" payments from A to B\nExported:,2026-03-01\n,\nfrom,to\n007,7\n7,a b\n",
          " from | to\n------+-----\n 007  | 7\n 7    | a b\n(2 rows)\n",
          "+---+\n| from | to |\n+---+\n| 007 | 7 |\n| 7 | a b |\n+---+\n",
          "from,to\n007,7\n7,a b\nTotal,\n\n(2 rows affected)\n\nFinished at: 9:30\n",
          R"({"ok":true,"page":{"tags":[1],"rows":[{"from":"007","to":7},{"from":7,"to":"a b"}]}})",
          R"({"from":{"0":"007","1":7},"to":{"0":7,"1":"a b"}})",
          R"({"from":["007",7],"to":[7,"a b"]})",
          "\ufefffrom,to\n007,7\n\ufefffrom,to\n7,a b\n"};
}

}  // namespace files
}  // namespace hccc
