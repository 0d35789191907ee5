#include "files/table/part_finder.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

#include "base/names.hpp"
#include "files/bytes/archives.hpp"
#include "files/dot/dot_table.hpp"
#include "files/json/json_table.hpp"
#include "files/records/framed_text.hpp"
#include "files/records/record_reader.hpp"
#include "files/text.hpp"
#include "files/workbook/workbook.hpp"

namespace hccc {
inline namespace files {
namespace {

namespace fs = std::filesystem;

constexpr const char* kSaveAsCsv = "Save the rows as CSV.";
constexpr const char* kUnpackToFolder = "Unpack it, and pass the files or their folder.";
constexpr const char* kCheckDownload =
    "Check that the download succeeded. Save a table in it as CSV.";

struct OtherFormat {
  std::string_view signature;
  const char* name;
  const char* hint = kSaveAsCsv;
  std::size_t offset = 0;
};

constexpr OtherFormat kOtherFormats[] = {
    {"\xd0\xcf\x11\xe0", "an old Excel workbook, or one with a password",
     "Save it as .xlsx without a password, or as CSV."},
    {"PAR1\x15", "a Parquet file",
     "Convert it to CSV, as with: duckdb -c \"COPY (FROM 'in.parquet') TO 'out.csv'\""},
    {"ARROW1", "an Arrow file"},
    {"SQLite format 3", "an SQLite database",
     "Pipe a table in, as with: sqlite3 -csv -header FILE 'SELECT * FROM edges' | hccc cover -f -"},
    {"7z\xbc\xaf", "a 7z archive", kUnpackToFolder},
    {"Rar!\x1a", "a RAR archive", kUnpackToFolder},
    {{"ustar\0", 6}, "a tar archive", kUnpackToFolder, 257},
    {{"ustar  \0", 8}, "a tar archive", kUnpackToFolder, 257},
    {"%PDF-", "a PDF document"},
    {"%%MatrixMarket", "a Matrix Market file"},
    {"```", "Markdown", "Remove the lines of backticks around the table."},
    {"<?xml", "XML"},
    {"<!DOCTYPE", "a web page", kCheckDownload},
    {"<html", "a web page", kCheckDownload}};

void refuse_other_formats(const ByteSource& source, std::string_view head) {
  for (const auto& [signature, name, hint, offset] : kOtherFormats) {
    if (head.size() < offset || !head.substr(offset).starts_with(signature)) continue;
    throw source.fault(0, std::string("this is ") + name + ", which cannot be read", hint);
  }
}

// Such as .DS_Store, a lock file of Excel, and what macOS adds to an archive.
bool is_clutter(std::string_view path) {
  const std::string_view name = path.substr(path.rfind('/') + 1);
  return name.starts_with('.') || name.starts_with("~$") || path.starts_with("__MACOSX/");
}

// Not so a copy such as may.csv.bak, whose rows would count twice.
bool is_named_like_a_table(std::string_view path) {
  std::string name = lower_case(path);
  for (const std::string_view ending : {".gz", ".bz2", ".xz", ".zst", ".zstd"}) {
    if (name.ends_with(ending)) name.resize(name.size() - ending.size());
  }
  return std::ranges::any_of(std::array{".csv", ".tsv", ".json", ".jsonl", ".ndjson", ".xlsx",
                                        ".xlsm", ".zip", ".parquet"},
                             [&](const char* ending) { return name.ends_with(ending); });
}

bool is_named_like_a_note(std::string_view path) {
  const std::string name = lower_case(path.substr(path.rfind('/') + 1));
  return name.starts_with("readme") || name.starts_with("licen") || name.ends_with(".md") ||
         name.ends_with(".pdf") || name == "_success";
}

class PartFinder {
 public:
  PartFinder(FileOptions options, Notify notify, Context& context)
      : options_(std::move(options)), notify_(std::move(notify)), context_(&context) {}

  void add_path(const std::string& path) {
    std::error_code failure;
    if (path == "-" || !fs::is_directory(path, failure)) return add_file(path);
    is_new(path);
    std::vector<std::string> files;
    for (fs::recursive_directory_iterator
             entry(path, fs::directory_options::follow_directory_symlink, failure),
         end;
         entry != end && !failure; entry.increment(failure)) {
      std::error_code ignored;
      const std::string name = entry->path();
      if (!entry->is_directory(ignored)) {
        files.push_back(name);
      } else if (is_clutter(name) || name.ends_with("/__MACOSX") || !is_new(name)) {
        entry.disable_recursion_pending();
      }
      context_->poll();
    }
    if (failure) {
      throw Error(kBadFile, "cannot read " + path + ": " + failure.message(),
                  "Give the path of a file or a folder that you may read.");
    }
    std::ranges::sort(files);
    for (const std::size_t i : tables_among(files, path)) add_file(files[i]);
  }

  std::vector<TablePart> finish() {
    if (!options_.sheets.empty() && !found_a_workbook_) {
      throw Error(sqlstate::kInvalidParameter, "--sheet needs an xlsx workbook", "Leave it out.");
    }
    return std::move(parts_);
  }

 private:
  // Links may lead to one file or folder in several ways.
  bool is_new(const std::string& path) {
    std::error_code no_path;
    const std::string real = fs::canonical(path, no_path);
    return paths_.insert(path == "-" || no_path ? path : real).second;
  }

  void add_file(const std::string& path) {
    if (is_new(path)) return add_unless_empty(ByteSource(path));
    notify_({.kind = notice_kind::kPassedOver,
             .message = "is named twice, and was read once",
             .place = path});
  }

  void add_unless_empty(const ByteSource& source) {
    try {
      add_source(source);
    } catch (const EmptyInput&) {
      if (!options_.allow_empty) throw;
    } catch (const Damage& damage) {
      throw source.fault(0, damage);
    }
  }

  // Where some files are named like tables, those are the tables.
  std::vector<std::size_t> tables_among(const std::vector<std::string>& paths,
                                        const std::string& holder) const {
    const bool by_name = std::ranges::any_of(paths, [](const std::string& path) {
      return !is_clutter(path) && is_named_like_a_table(path);
    });
    std::vector<std::size_t> tables;
    std::vector<std::string_view> others;
    for (std::size_t i = 0; i < paths.size(); ++i) {
      if (is_clutter(paths[i])) continue;
      if (by_name ? is_named_like_a_table(paths[i]) : !is_named_like_a_note(paths[i])) {
        tables.push_back(i);
      } else {
        others.emplace_back(paths[i]);
      }
    }
    if (tables.empty() && !options_.allow_empty)
      throw EmptyInput(holder, "there is no file with a table in it");
    check_part_count(parts_.size() + tables.size(), holder);
    if (others.empty()) return tables;
    std::stable_partition(others.begin(), others.end(), std::not_fn(is_named_like_a_note));
    std::string_view first = others[0];
    const char* kind =
        is_named_like_a_note(first) ? notice_kind::kPassedOver : notice_kind::kUnreadTable;
    take(first, holder + "/");
    notify_(
        {.kind = kind,
         .message = "passed over " + shown(first) +
                    (others.size() > 1 ? " and " + counted(others.size() - 1, "other name") : ""),
         .hint = "To read such a file, pass it by itself.",
         .place = holder});
    return tables;
  }

  static void check_part_count(std::size_t count, const std::string& name) {
    if (count <= kMaxParts) return;
    throw Error(kBadFile, name + ": there are more than the limit of 1,000 files",
                "Join them end to end, and pipe them in.");
  }

  void add_source(const ByteSource& source) {
    const std::string head = source.head();
    if (const std::optional<ByteSource> inner = decompressed(source, head))
      return add_source(*inner);
    if (head.starts_with("PK\x03\x04") || head.starts_with("PK\x05\x06")) return add_zip(source);
    refuse_other_formats(source, head);
    const TextSource text{source, options_.encoding, notify_};
    const std::string start = first_text(text);
    if (starts_like_json(start)) return add_part(json_table(text, options_));
    if (starts_like_dot(start)) return add_part(dot_table(text));
    if (std::optional<TablePart> part = framed_table(text, start, options_))
      return add_part(std::move(*part));
    const OpenRecords open = [text] { return std::make_unique<RecordReader>(text); };
    add_part({source, find_text_layout(source, open, options_), open});
  }

  void add_zip(const ByteSource& zip) {
    const std::vector<ZipMember> members = zip_members(zip);
    if (auto sheets = workbook_tables(zip, members, options_, notify_)) {
      found_a_workbook_ = true;
      for (TablePart& part : *sheets) add_part(std::move(part));
      return;
    }
    std::vector<std::string> paths;
    for (const ZipMember& member : members) {
      if (member.path == "mimetype" || member.path == "[Content_Types].xml") {
        throw zip.fault(0, "this is an office document, but no xlsx workbook",
                        "Save it as .xlsx, or as CSV.");
      }
      paths.push_back(member.path);
    }
    const std::vector<std::size_t> tables = tables_among(paths, zip.name());
    std::uint64_t stated = 0;
    for (const std::size_t i : tables) {
      zip.check_expansion(members[i].size);
      zip.check_expansion(stated += members[i].size);
    }
    for (const std::size_t i : tables) add_unless_empty(members[i].bytes);
  }

  void add_part(TablePart part) {
    check_part_count(parts_.size() + 1, part.bytes.name());
    if (parts_.empty()) {
      options_.first_header = part.layout.header;
    } else {
      parts_.back().rest();
    }
    parts_.push_back(std::move(part));
    context_->advance(1);
    context_->poll();
  }

  FileOptions options_;
  Notify notify_;
  Context* context_;
  std::set<std::string> paths_;
  std::vector<TablePart> parts_;
  bool found_a_workbook_ = false;
};

}  // namespace

std::vector<TablePart> find_parts(std::span<const std::string> paths, const FileOptions& options,
                                  const Notify& notify, Context& context) {
  context.begin_phase("opening files", 0);
  PartFinder finder(options, notify, context);
  for (const std::string& path : paths) finder.add_path(path);
  std::vector<TablePart> parts = finder.finish();
  if (parts.empty()) throw EmptyInput(paths[0], "there is no row");
  return parts;
}

}  // namespace files
}  // namespace hccc
