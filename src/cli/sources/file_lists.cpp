#include "cli/sources/file_lists.hpp"

#include <array>

#include "columns/list_columns.hpp"
#include "files/text.hpp"

namespace hccc::cli {
namespace {

struct CellCounts {
  std::uint64_t filled = 0;
  std::uint64_t divided = 0;
  std::uint64_t in_brackets = 0;
};

// The target, unless only the source shows signs of lists.
ListEnd end_to_split(TableFile& file, const IdColumns& ids) {
  const char separator = *file.options().split;
  std::array<CellCounts, 2> counts;
  const auto count_cells = [&](Values cells, FileLine /*place*/) {
    for (std::size_t end = 0; end < 2; ++end) {
      if (is_missing(cells[end])) continue;
      ++counts[end].filled;
      counts[end].divided += cells[end].find(separator) != std::string_view::npos ? 1 : 0;
      counts[end].in_brackets += is_in_brackets(cells[end]) ? 1 : 0;
    }
  };
  file.scan(std::array{ids.source[0], ids.target[0]}, TableFile::Pass::kEarlier, count_cells);
  // Some ids have brackets of their own, as a GUID does.
  const auto has_brackets = [&](std::size_t end) {
    const auto is_all = [](CellCounts c) { return c.filled > 0 && c.in_brackets == c.filled; };
    return is_all(counts[end]) && !is_all(counts[1 - end]);
  };
  const auto signs = [&](std::size_t end) {
    return std::tuple(has_brackets(end), counts[end].divided > 0,
                      counts[end].divided == 0 && counts[end].filled < counts[1 - end].filled);
  };
  const std::size_t end = signs(0) > signs(1) ? 0 : 1;
  return {end, ListForm{.separator = separator, .has_brackets = has_brackets(end)}};
}

struct Separator {
  char sign;
  const char* as_flag;
};

constexpr Separator kSeparators[] = {
    {',', ","}, {';', "';'"}, {'|', "'|'"}, {'\n', "newline"}, {' ', "space"}};
// A file with lists has them among its first ids.
constexpr VertexId kMostSeenIds = 200'000;
constexpr std::size_t kMostTriedIds = 10'000;

}  // namespace

std::optional<ListEnd> choose_list_end(TableFile& file, const IdColumns& ids) {
  if (ids.source.empty()) return std::nullopt;
  const std::optional<char> split = file.options().split;
  if (split && ids.source.size() > 1) {
    throw Error(sqlstate::kInvalidParameter, "--split cannot divide an id of several columns",
                "Give each element a row of its own, or name one column for each end.");
  }
  const std::optional<std::size_t> arrays =
      list_column(file.names(), ids, [&](std::size_t column) { return file.has_arrays(column); });
  const auto end_of = [&](std::size_t column) { return column == ids.source[0] ? 0U : 1U; };
  std::optional<ListEnd> list;
  if (arrays) {
    list = {end_of(*arrays), ListForm{.has_arrays = true, .separator = split}};
  } else if (split) {
    list = end_to_split(file, ids);
  } else if (file.has_graph() && ids.source.size() == 1) {
    const std::size_t target = file.column("target");
    if (target == ids.source[0] || target == ids.target[0]) list = {end_of(target)};
  }
  if (list) {
    file.read_as_lists(list->end == 0 ? ids.source[0] : ids.target[0],
                       list->form.value_or(ListForm()));
  }
  return list;
}

void look_for_lists(const TableFile& file, const StringIds& ids, bool names_have_spaces) {
  std::array<bool, 256> signs{};
  for (const Separator& separator : kSeparators) signs[separator.sign] = true;
  const auto is_sign = [&](unsigned char c) { return signs[c]; };
  std::vector<std::string_view> tried;
  for (VertexId v = 0; v < std::min(ids.size(), kMostSeenIds) && tried.size() < kMostTriedIds;
       ++v) {
    if (std::ranges::any_of(ids[v], is_sign) || is_in_brackets(ids[v])) tried.push_back(ids[v]);
  }
  ListReader reader;
  for (const auto [sign, as_flag] : kSeparators) {
    std::vector<std::string_view> lists;
    std::size_t divided = 0;
    for (const std::string_view id : tried) {
      const bool has_brackets = is_in_brackets(id);
      if (!has_brackets && id.find(sign) == std::string_view::npos) continue;
      ++divided;
      const auto known = std::ranges::count_if(
          reader.read(id, {.separator = sign, .has_brackets = has_brackets}),
          [&](std::string_view part) { return !part.empty() && ids.find(part) != kNoVertex; });
      if (known > (sign == ' ' && names_have_spaces ? 1 : 0)) lists.push_back(id);
    }
    if (lists.empty() || 4 * lists.size() < divided) continue;
    return file.notice(
        {}, {notice_kind::kSuspectValue, "a cell looks like a list of ids, but was read as one id",
             std::string("To read an edge for each id in such a cell, pass --split ") + as_flag,
             shown(lists[0])});
  }
}

}  // namespace hccc::cli
