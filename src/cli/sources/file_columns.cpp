#include "cli/sources/file_columns.hpp"

#include <algorithm>

#include "base/names.hpp"
#include "cli/base/spelling.hpp"
#include "files/text.hpp"
#include "files/values/numbers.hpp"

namespace hccc::cli {
namespace {

// Every file pays for the first look, and only a hint for the longer one.
constexpr std::uint64_t kGlancedRows = 200;
constexpr std::uint64_t kComparedRows = 100'000;
constexpr std::uint64_t kComparedValues = 2'000'000;
constexpr std::size_t kLongestLikelyId = 256;

// Whether the distinct values with these hashes only say yes or no.
bool holds_flags(std::span<const std::size_t> hashes) {
  constexpr std::string_view kFlags[] = {"0", "1", "t",   "f",  "T",   "F",  "y",   "n",
                                         "Y", "N", "yes", "no", "Yes", "No", "YES", "NO"};
  return !hashes.empty() && hashes.size() <= 2 &&
         std::ranges::all_of(hashes, [&](std::size_t hash) {
           return std::ranges::count(kFlags, hash, std::hash<std::string_view>()) > 0;
         });
}

}  // namespace

bool says_undirected(std::string_view column, std::string_view value) {
  const char first = static_cast<char>(value.empty() ? 0 : value[0] | 0x20);
  if (first != 'u' && first != 'n' && first != 'f') return false;
  const std::string name = lower_case(column);
  const std::string word = lower_case(value.substr(0, 12));
  if (word == "undirected") return name.ends_with("type") || name.starts_with("direct");
  return (name == "dir" && word == "none") ||
         (name == "directed" && (word == "false" || word == "f"));
}

Notice undirected_edges() {
  return {notice_kind::kUndirected,
          "the file calls its edges undirected, but they were read as directed",
          "A cycle follows each edge from its source to its target. For both directions, list each "
          "edge both ways."};
}

FileColumns::FileColumns(TableFile& file)
    : file_(&file),
      facts_{file.names(), id_flags, [this](std::size_t column) { return could_be_id(column); },
             [this](std::size_t first, std::size_t second) { return overlap(first, second); }},
      values_{std::bind_front(&FileColumns::kind_of, this),
              std::bind_front(&TableFile::column, &file),
              std::bind_front(&FileColumns::any_row, this),
              {},
              [this](std::size_t column) { return kinds_[column].filled == 0; }},
      kinds_(file.names().size()),
      hashes_(kinds_.size()) {
  for (std::size_t i = 0; i < kinds_.size(); ++i) has_arrays_.push_back(file.has_arrays(i));
  hashed_all_rows_ = file.peek(kGlancedRows, [&](Values row, FileLine /*place*/) {
    count_kinds(row);
    hash_values(row, false);
  });
  sort_hashes();
}

void FileColumns::count_kinds(Values row) {
  for (std::size_t column = 0; column < row.size(); ++column) {
    const std::string_view value = row[column];
    if (is_missing(value) || has_arrays_[column]) continue;
    Kinds& kinds = kinds_[column];
    ++kinds.filled;
    kinds.has_spaces = kinds.has_spaces || value.find(' ') != std::string_view::npos;
    const std::string word = lower_case(value.substr(0, 12));
    const bool is_flag = word == "true" || word == "false";
    const std::optional<Moment> moment = read_any_moment(value);
    const std::optional<WrittenNumber> number = read_any_number(value);
    kinds.numbers += number ? 1 : 0;
    if (moment) {
      ++(moment->micros % kMicrosPerDay == 0 ? kinds.dates : kinds.times);
    } else if (value.find(':') != std::string_view::npos && read_time_of_day(value)) {
      ++kinds.clocks;
    } else if (is_flag || value.size() > kLongestLikelyId || (number && number->places > 0)) {
      ++kinds.others;
    }
    kinds.says_undirected = kinds.says_undirected || says_undirected(file_->names()[column], value);
  }
}

bool FileColumns::could_be_id(std::size_t column) const {
  const Kinds& kinds = kinds_[column];
  return (kinds.dates + kinds.times + kinds.clocks + kinds.others) * 2 <= kinds.filled;
}

ValueKind FileColumns::kind_of(std::size_t column) const {
  const Kinds& kinds = kinds_[column];
  if (kinds.numbers * 2 > kinds.filled) return ValueKind::kNumber;
  if ((kinds.dates + kinds.times) * 2 <= kinds.filled) return ValueKind::kOther;
  return kinds.times > 0 ? ValueKind::kTimestamp : ValueKind::kDate;
}

bool FileColumns::any_row(const std::vector<std::size_t>& columns, const TextsTest& test) const {
  std::vector<std::string_view> texts(columns.size());
  bool has_passed = false;
  for (const std::uint64_t most : {kGlancedRows, kComparedRows, UINT64_MAX}) {
    const bool saw_all = file_->peek(most, [&](Values row, FileLine /*place*/) {
      for (std::size_t i = 0; i < texts.size(); ++i) texts[i] = row[columns[i]];
      has_passed = has_passed || test(texts);
    });
    if (saw_all || has_passed) break;
  }
  return has_passed;
}

void FileColumns::hash_values(Values row, bool knows_kinds) {
  for (std::size_t column = 0; column < row.size(); ++column) {
    if (is_missing(row[column]) || (knows_kinds && !could_be_id(column))) continue;
    for (const std::string_view id :
         lists_.read(row[column], {has_arrays_[column], file_->options().split})) {
      hashes_[column].push_back(std::hash<std::string_view>()(id));
    }
  }
}

void FileColumns::sort_hashes() {
  for (std::size_t column = 0; column < hashes_.size(); ++column) {
    std::vector<std::size_t>& hashes = hashes_[column];
    if (!could_be_id(column)) hashes.clear();
    std::ranges::sort(hashes);
    hashes.erase(std::unique(hashes.begin(), hashes.end()), hashes.end());
  }
}

double FileColumns::overlap(std::size_t first, std::size_t second) {
  if (std::exchange(may_hash_more_, false) && !hashed_all_rows_) {
    hashes_.assign(kinds_.size(), {});
    hashed_all_rows_ = file_->peek(std::min(kComparedRows, kComparedValues / kinds_.size()),
                                   [&](Values row, FileLine /*place*/) { hash_values(row, true); });
    sort_hashes();
  }
  if (holds_flags(hashes_[first]) || holds_flags(hashes_[second])) return 0;
  std::vector<std::size_t> shared;
  std::ranges::set_intersection(hashes_[first], hashes_[second], std::back_inserter(shared));
  if (shared.empty()) return hashed_all_rows_ ? 0 : -1;
  // The constant keeps columns with a handful of values, such as currencies, from ranking first.
  const std::size_t all = hashes_[first].size() + hashes_[second].size() - shared.size();
  return static_cast<double>(shared.size()) / static_cast<double>(all + 20);
}

IdColumns FileColumns::choose_ids(Analysis& analysis) {
  const ColumnNames source = analysis.options.list("source");
  const ColumnNames target = analysis.options.list("target");
  const auto exact = [&](ColumnNames names) {
    for (std::string& name : names) name = file_->names()[file_->column(name)];
    return names;
  };
  const bool by_place = !file_->has_header() && source.empty() && target.empty();
  IdColumns ids{{0}, {1}};
  if (file_->has_graph() && source.empty() && target.empty()) {
    // An edge's attributes may have any names.
    ids = {{file_->column("source")}, {file_->column("target")}};
    ids.target_is_prerequisite = std::ranges::all_of(
        file_->parts(), [](const TablePart& part) { return part.layout.is_map; });
  } else if (!by_place) {
    DetectedEnds found = detect_ends(facts_, values_, exact(source), exact(target), analysis);
    if (found.refusal) throw Error(*found.refusal);
    ids = std::move(found.ids);
  } else if (analysis.options.has("direction") || analysis.options.list("amount").size() > 1) {
    detect_ends(facts_, values_, {file_->names()[0]}, {file_->names()[1]}, analysis);
  }
  std::vector<std::size_t> both = ids.source;
  both.insert(both.end(), ids.target.begin(), ids.target.end());
  file_->identify_rows_by(std::move(both));
  if (by_place) {
    file_->notice({}, {notice_kind::kColumnsRead,
                       "there is no header, so the first two columns are the source and the target",
                       kinds_.size() > 2
                           ? "To choose others, give their positions, as in --source 2 --target 3."
                           : ""});
  } else {
    file_->notice({},
                  {notice_kind::kColumnsRead, "read " + describe_id_columns(file_->names(), ids)});
  }
  for (const Notice& notice : ids.notices) file_->notice({}, notice);
  bool is_undirected = std::ranges::any_of(
      file_->parts(), [](const TablePart& part) { return part.layout.says_undirected; });
  for (std::size_t i = 0; i < kinds_.size(); ++i) {
    // A condition on the column may leave those rows out.
    const bool is_named = std::ranges::count(file_->options().named_columns,
                                             loose_name(file_->names()[i]), loose_name) > 0;
    is_undirected = is_undirected || (kinds_[i].says_undirected && !is_named);
  }
  if (is_undirected) file_->notice({}, undirected_edges());
  return ids;
}

void FileColumns::choose_values(const IdColumns& ids, bool detects_measures,
                                Analysis& analysis) const {
  for (const Notice& notice : detect_values(facts_, values_, ids, detects_measures, analysis))
    file_->notice({}, notice);
}

void FileColumns::look_for_clock(std::size_t time) const {
  if (kinds_[time].times > 0) return;
  const std::vector<std::string>& names = file_->names();
  std::optional<std::size_t> nearest;
  const auto distance = [&](std::size_t column) {
    return column > time ? 2 * (column - time) : 2 * (time - column) + 1;
  };
  for (std::size_t column = 0; column < kinds_.size(); ++column) {
    if (column == time || kinds_[column].clocks * 2 <= kinds_[column].filled) continue;
    if (!nearest || distance(column) < distance(*nearest)) nearest = column;
  }
  if (!nearest || (kinds_[time].dates == 0 && !lower_case(names[time]).ends_with("date"))) return;
  file_->notice(
      {}, {notice_kind::kOtherColumns,
           "column " + shown(names[time]) + " holds no time of day, but " + shown(names[*nearest]) +
               " does, so the hops of one day count in any order",
           "To read both, pass --time " + shell_word(names[time]) + " --time " +
               shell_word(names[*nearest]) + "."});
}

void FileColumns::say_no_shared_value(const IdColumns& ids) {
  for (const TablePart& part : file_->parts()) {
    if (part.bytes.origin().is_pipe()) may_hash_more_ = false;
  }
  file_->notice({}, no_shared_value(facts_, ids));
}

}  // namespace hccc::cli
