#include "files/workbook/workbook.hpp"

#include <algorithm>
#include <filesystem>
#include <map>

#include "base/names.hpp"
#include "columns/edge_columns.hpp"
#include "files/records/header_match.hpp"
#include "files/text.hpp"
#include "files/values/numbers.hpp"
#include "files/workbook/sheet_records.hpp"
#include "files/workbook/xml_reader.hpp"

namespace hccc {
inline namespace files {
namespace {

constexpr std::size_t kMaxStringBytes = std::size_t{1} << 30;
// Excel itself allows 65,490.
constexpr std::size_t kMaxStyles = std::size_t{1} << 20;

Damage broken_workbook(const std::string& fault) {
  return {"the workbook " + fault, "Save it again, or save the sheet as CSV."};
}

// Parts are named by URIs, in which %20 is a space.
std::string part_key(std::string_view name) {
  std::string plain;
  for (std::size_t at = 0; at < name.size(); ++at) {
    const std::string_view digits = name.substr(at + 1, 2);
    unsigned code = 0;
    if (name[at] == '%' &&
        std::from_chars(digits.begin(), digits.end(), code, 16).ptr - digits.begin() == 2) {
      plain += static_cast<char>(code);
      at += 2;
    } else {
      plain += name[at] == '\\' ? '/' : name[at];
    }
  }
  return lower_case(std::filesystem::path("/" + plain).lexically_normal().string());
}

struct Relationship {
  std::string_view id;
  // The last word of its type, such as "worksheet".
  std::string_view kind;
  // As written.
  std::string_view target;
  // Null if the package lacks it.
  const ZipMember* part = nullptr;
};

// The parts of an office document, and the relationships between them, as in ECMA-376 part 2.
class Package {
 public:
  // `members` must outlive it.
  explicit Package(std::span<const ZipMember> members) {
    for (const ZipMember& member : members) parts_[part_key(member.path)] = &member;
  }

  // In any letter case. Null if there is none.
  const ZipMember* part(std::string_view path) const {
    const auto found = parts_.find(part_key(path));
    return found != parts_.end() ? found->second : nullptr;
  }

  // Those of the part at `path`, or of the package itself for "". False if there is no list of
  // them. Throws Damage.
  bool read_relationships(std::string_view path,
                          const std::function<void(const Relationship&)>& receive) const {
    const std::string folder(path.substr(0, path.rfind('/') + 1));
    const ZipMember* list =
        part(folder + "_rels/" + std::string(path.substr(folder.size())) + ".rels");
    if (list == nullptr) return false;
    XmlReader(list->bytes, [&](std::string_view name, XmlAttributes attributes) {
      if (name != "Relationship" || attributes["TargetMode"] == "External") return;
      const std::string_view type = attributes["Type"];
      const std::string_view target = attributes["Target"];
      receive({attributes["Id"], type.substr(type.rfind('/') + 1), target,
               part((target.starts_with('/') ? "" : folder) + std::string(target))});
    }).read_all();
    return true;
  }

 private:
  std::map<std::string, const ZipMember*> parts_;
};

struct Sheet {
  std::string name;
  bool visible = true;
  ByteSource bytes;
};

struct Contents {
  std::vector<Sheet> sheets;
  std::optional<ByteSource> strings;
  std::optional<ByteSource> styles;
  bool counts_from_1904 = false;
};

// The part that lists the sheets. Null if this is no workbook.
const ZipMember* find_workbook(const Package& package) {
  const ZipMember* document = nullptr;
  std::string root;
  try {
    package.read_relationships("", [&](const Relationship& link) {
      if (link.kind == "officeDocument") document = link.part;
    });
    if (document != nullptr) {
      XmlReader(document->bytes, [&](std::string_view name, XmlAttributes /*attributes*/) {
        if (root.empty()) root = name;
      }).read_piece();
    }
  } catch (const Damage&) {
    // It may still be at the usual place, where a fault is reported.
  }
  return root == "workbook" ? document : package.part("xl/workbook.xml");
}

Contents read_contents(const Package& package, const ZipMember& book) {
  Contents contents;
  std::map<std::string, const ZipMember*, std::less<>> worksheets;
  const auto check_size = [](std::size_t count, std::string_view name) {
    if (count == kMaxZipEntries || name.size() > 500) throw broken_workbook("lists too much");
  };
  const bool has_list = package.read_relationships(book.path, [&](const Relationship& link) {
    if (link.kind == "worksheet") {
      if (link.part == nullptr) throw broken_workbook("lacks " + shown(link.target));
      check_size(worksheets.size(), link.id);
      worksheets.emplace(link.id, link.part);
    } else if (link.part != nullptr && (link.kind == "sharedStrings" || link.kind == "styles")) {
      link.part->bytes.check_expansion(link.part->size);
      (link.kind == "styles" ? contents.styles : contents.strings) = link.part->bytes;
    }
  });
  if (!has_list) throw broken_workbook("does not say where its sheets are");
  XmlReader(book.bytes, [&](std::string_view name, XmlAttributes attributes) {
    if (name == "workbookPr" && (attributes["date1904"] == "1" || attributes["date1904"] == "true"))
      contents.counts_from_1904 = true;
    const auto found = name == "sheet" ? worksheets.find(attributes["id"]) : worksheets.end();
    if (found == worksheets.end()) return;
    check_size(contents.sheets.size(), attributes["name"]);
    contents.sheets.push_back({std::string(attributes["name"]),
                               !attributes["state"].ends_with("idden"), found->second->bytes});
  }).read_all();
  if (contents.sheets.empty()) throw broken_workbook("has no sheet");
  return contents;
}

bool code_shows_moment(std::string_view code) {
  std::string letters;
  for (std::size_t i = 0; i < code.size(); ++i) {
    const char c = code[i];
    if (c == '"' || c == '[') {
      // [h] counts hours beyond a day, so the value is a duration.
      if (c == '[' && lower_case(code.substr(i + 1, 1)) == "h") return false;
      i = std::min(code.find(c == '"' ? '"' : ']', i + 1), code.size());
    } else if (c == '\\' || c == '_' || c == '*') {
      ++i;
    } else {
      letters += c;
    }
  }
  return lower_case(letters).find_first_of("ymdhs") != std::string::npos;
}

bool built_in_shows_moment(std::int64_t id) {
  return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || id == 45 || id == 47 ||
         (id >= 50 && id <= 58);
}

void read_styles(const ByteSource& source, std::vector<bool>& styles) {
  std::map<std::int64_t, bool> custom;
  bool in_cell_styles = false;
  XmlReader(
      source,
      [&](std::string_view name, XmlAttributes attributes) {
        const std::int64_t id = plain_integer(attributes["numFmtId"]).value_or(0);
        if (name == "cellXfs") in_cell_styles = true;
        if (name == "numFmt") custom.emplace(id, code_shows_moment(attributes["formatCode"]));
        if (name == "xf" && in_cell_styles) {
          styles.push_back(custom.contains(id) ? custom[id] : built_in_shows_moment(id));
        }
        if (custom.size() + styles.size() > kMaxStyles) throw broken_workbook("lists too much");
      },
      [&](std::string_view name, std::string_view /*text*/) {
        if (name == "cellXfs") in_cell_styles = false;
      })
      .read_all();
}

void read_strings(const ByteSource& source, StringList& strings) {
  RichText rich;
  XmlReader(
      source, [&](std::string_view name, XmlAttributes /*attributes*/) { rich.start(name); },
      [&](std::string_view name, std::string_view text) {
        rich.end(name, text);
        if (name != "si") return;
        strings.push_back(rich.take());
        if (strings.bytes() + strings.size() * sizeof(std::size_t) > kMaxStringBytes) {
          throw Damage{"the workbook's text is longer than the limit of 1 GiB",
                       "Save the sheet as CSV."};
        }
      })
      .read_all();
}

CellMeanings read_meanings(const ByteSource& zip, const Contents& contents, char decimal) {
  CellMeanings meanings;
  meanings.counts_from_1904 = contents.counts_from_1904;
  meanings.decimal = decimal;
  try {
    if (contents.styles) read_styles(*contents.styles, meanings.shows_moment);
    if (contents.strings) read_strings(*contents.strings, meanings.strings);
  } catch (const Damage& damage) {
    throw zip.fault(0, damage);
  }
  return meanings;
}

std::vector<const Sheet*> named_sheets(const ByteSource& zip, std::span<const Sheet> sheets,
                                       const FileOptions& options) {
  std::vector<std::string_view> names;
  for (const Sheet& sheet : sheets) names.emplace_back(sheet.name);
  std::vector<const Sheet*> chosen;
  for (const std::string& wanted : options.sheets) {
    std::size_t at = std::ranges::find(names, lower_case(wanted), lower_case) - names.begin();
    if (at == names.size()) at = static_cast<std::size_t>(plain_integer(wanted).value_or(0)) - 1;
    if (at >= names.size()) {
      throw zip.fault(0, "there is no sheet " + shown(wanted), suggestion(wanted, names));
    }
    if (std::ranges::count(chosen, &sheets[at]) == 0) chosen.push_back(&sheets[at]);
  }
  return chosen;
}

using LayoutOfSheet = std::function<Layout(const Sheet&, const FileOptions&)>;

// Unset for a sheet of notes, or an empty one.
std::optional<Layout> table_in(const Sheet& sheet, const FileOptions& options,
                               const LayoutOfSheet& layout_of) {
  try {
    return layout_of(sheet, options);
  } catch (const Error& error) {
    if (!is_bad_file(error)) throw;
    // A damaged one must not pass for those.
    XmlReader(sheet.bytes, [](std::string_view, XmlAttributes) {}).read_piece();
    return std::nullopt;
  }
}

// Notes or a summary often come before the rows.
const Sheet& likeliest_sheet(std::span<const Sheet> sheets, const FileOptions& options,
                             const LayoutOfSheet& layout_of) {
  for (const Sheet& sheet : sheets) {
    if (sheet.visible && table_in(sheet, options, layout_of).value_or(Layout()).header_is_known)
      return sheet;
  }
  for (const Sheet& sheet : sheets) {
    if (sheet.visible && table_in(sheet, options, layout_of)) return sheet;
  }
  const auto visible = std::ranges::find(sheets, true, &Sheet::visible);
  return visible != sheets.end() ? *visible : sheets.front();
}

// Columns without a name hold notes.
bool are_same_names(ColumnNames a, ColumnNames b) {
  std::erase(a, "");
  std::erase(b, "");
  return !a.empty() && std::ranges::is_permutation(a, b, {}, loose_name, loose_name);
}

// The likeliest, and the visible ones with its header.
std::vector<const Sheet*> usual_sheets(const ByteSource& zip, std::span<const Sheet> sheets,
                                       FileOptions options, const LayoutOfSheet& layout_of,
                                       const Notify& notify) {
  const Sheet& first = likeliest_sheet(sheets, options, layout_of);
  const Layout table = table_in(first, options, layout_of).value_or(Layout());
  options.first_header = table.header;
  std::vector<const Sheet*> chosen;
  bool leaves_edges = false;
  for (const Sheet& sheet : sheets) {
    const Layout layout = table_in(sheet, options, layout_of).value_or(Layout());
    if (&sheet == &first || (sheet.visible && are_same_names(layout.header, table.header))) {
      chosen.push_back(&sheet);
    } else if (layout.header_is_known || (layout.header.empty() && layout.width == table.width)) {
      leaves_edges = true;
    }
  }
  notify({.kind = leaves_edges ? notice_kind::kUnreadTable : notice_kind::kPassedOver,
          .message = fmt::format(
              "read{} the sheet{} {}", chosen.size() < sheets.size() ? " only" : "",
              chosen.size() > 1 ? "s" : "",
              joined(chosen, ", ", [](const Sheet* sheet) { return shown(sheet->name); })),
          .hint = "To choose, pass --sheet, which may repeat. The sheets are: " +
                  joined(sheets, ", ", &Sheet::name) + ".",
          .place = zip.name()});
  return chosen;
}

}  // namespace

std::optional<std::vector<TablePart>> workbook_tables(const ByteSource& zip,
                                                      std::span<const ZipMember> members,
                                                      FileOptions options, const Notify& notify) {
  const Package package(members);
  const ZipMember* book = find_workbook(package);
  if (book == nullptr) return std::nullopt;
  const auto contents = std::make_shared<Contents>(read_contents(package, *book));
  const Reloadable<CellMeanings> meanings([zip, contents, decimal = options.decimal.value_or('.')] {
    return read_meanings(zip, *contents, decimal);
  });
  const std::vector<Sheet>& sheets = contents->sheets;
  const auto rows_of = [&](const Sheet& sheet) {
    return zip.renamed(zip.name() + (sheets.size() > 1 ? ", sheet " + shown(sheet.name) : ""));
  };
  const auto opener = [&](const Sheet& sheet, const ByteSource& rows,
                          const MergedCells& merged) -> OpenRecords {
    return [rows, xml = sheet.bytes, meanings, merged] {
      return sheet_records(xml, rows, meanings.get(), merged);
    };
  };
  const auto layout_of = [&](const Sheet& sheet, const FileOptions& known) {
    const ByteSource rows = rows_of(sheet);
    return find_cell_layout(rows, opener(sheet, rows, {}), known);
  };
  meanings.get();  // a fault there is one of every sheet
  std::vector<const Sheet*> chosen = named_sheets(zip, sheets, options);
  if (chosen.empty() && sheets.size() > 1)
    chosen = usual_sheets(zip, sheets, options, layout_of, notify);
  if (chosen.empty()) chosen = {sheets.data()};
  std::vector<TablePart> parts;
  parts.reserve(chosen.size());
  for (const Sheet* sheet : chosen) {
    const ByteSource rows = rows_of(*sheet);
    Layout layout;
    try {
      layout = layout_of(*sheet, options);
    } catch (const EmptyInput&) {
      if (options.allow_empty) continue;
      throw;
    }
    if (options.first_header.empty()) options.first_header = layout.header;
    // A header that is merged over two rows is no value of the second.
    const MergedCells merged = MergedCells::read(sheet->bytes, rows, layout.lines_above);
    if (!merged.empty()) {
      notify({.kind = notice_kind::kFormOfFile,
              .message = "gave the value of each merged cell to all its rows",
              .hint = "If it is an amount for all of them together, divide it among the rows.",
              .place = rows.name()});
    }
    parts.push_back(
        {rows, layout, opener(*sheet, rows, merged), [meanings] { meanings.forget(); }});
  }
  return parts;
}

}  // namespace files
}  // namespace hccc
