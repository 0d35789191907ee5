#include "cli/edges/local_graph.hpp"

#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "base/sorting.hpp"
#include "cli/edges/temp_file.hpp"
#include "files/raw_input.hpp"
#include "files/text.hpp"
#include "files/values/numbers.hpp"

namespace hccc::cli {
namespace {

constexpr std::size_t kBatchIds = 8192;

Error slicing_fault(const char* action) {
  const std::string reason = std::strerror(errno);
  return {kIoError, std::string("cannot ") + action + " a temporary file: " + reason,
          "Set TMPDIR to a folder with more room, or raise --max-memory."};
}

// Fills `columns`.
TupleIds make_groups(std::span<const GroupShape> shapes, std::deque<GroupIds>& columns,
                     Context& context) {
  std::vector<const IdSpace*> parts;
  for (const GroupShape& shape : shapes) parts.push_back(&columns.emplace_back(shape, context));
  return {std::move(parts), context};
}

}  // namespace

Notice unknown_id(std::string_view id) {
  return {notice_kind::kUnknownId, "no row that was read has the id " + shown(id) + " of --through",
          "Check its spelling, its letter case and any leading zeros."};
}

VertexId GroupIds::intern(std::string_view text) {
  const VertexId known = size();
  const VertexId group = texts_.intern(text);
  if (group == known && !plain_integer(text)) are_integers_ = false;
  return group;
}

void GroupIds::sort(std::span<VertexId> groups) const {
  if (!are_integers_) return texts_.sort(groups);
  constexpr std::uint64_t kSignBit = std::uint64_t{1} << 63;
  const auto key = [&](VertexId group) {
    return static_cast<std::uint64_t>(plain_integer(texts_[group]).value()) ^ kSignBit;
  };
  sort_by_key(groups, key, *context_);
}

LocalGraph::LocalGraph(Analysis analysis, GraphShape shape, Context& context)
    : shape_(std::move(shape)),
      analysis_(std::move(analysis)),
      context_(&context),
      strings_(context),
      groups_(make_groups(shape_.per, per_values_, context)),
      group_parts_(shape_.per.size()),
      intake_(analysis_, shape_.kinds, shape_.parse_interval, context) {
  if (shape_.integer_ids) integers_.emplace(context);
  intake_.allow_slices(analysis_, {temp_files(slicing_fault)});
}

const IdSpace& LocalGraph::space() const {
  if (integers_) return integers_->table();
  return strings_.table();
}

void LocalGraph::sort(std::span<VertexId> vertices) const {
  if (integers_ || !shape_.id_less) return space().sort(vertices);
  interruptible_sort(vertices, *context_, [&](VertexId a, VertexId b) {
    return shape_.id_less(strings_.table()[a], strings_.table()[b]);
  });
}

// Interning in the same order keeps every vertex's number.
void LocalGraph::switch_to_text() {
  intern_staged();
  for (VertexId v = 0; v < integers_->table().size(); ++v)
    strings_.table().intern(integers_->table().text(v));
  integers_.reset();
}

void LocalGraph::intern_staged() {
  integers_ ? integers_->intern_staged(ends_) : strings_.intern_staged(ends_);
  if (ends_.empty()) return;
  intake_.add_ends(ends_);
  intake_.compact_if_due(size());
}

std::optional<VertexId> LocalGraph::group_of(Values per) {
  if (per.empty() || std::ranges::any_of(per, is_missing)) return std::nullopt;
  for (std::size_t i = 0; i < per.size(); ++i) group_parts_[i] = per_values_[i].intern(per[i]);
  return groups_.intern(group_parts_);
}

bool LocalGraph::add_row(std::string_view source, std::string_view target, RowValues& values,
                         BookedValues& booked, Values per) {
  std::int64_t from = 0;
  std::int64_t to = 0;
  if (integers_) {
    const std::optional<std::int64_t> first = plain_integer(source);
    const std::optional<std::int64_t> second = plain_integer(target);
    // Also for a row that is skipped, since it would make a table's column text.
    if ((!first && !is_missing(source)) || (!second && !is_missing(target))) switch_to_text();
    from = first.value_or(0);
    to = second.value_or(0);
  }
  if (is_missing(source) || is_missing(target)) {
    if (analysis_.lists_every_vertex()) {
      add_vertex(is_missing(source) ? target : source);
    } else {
      intake_.skip_row();
    }
    return false;
  }
  if (intake_.takes_values()) {
    values.group = group_of(per);
    booked.source = spelt(source);
    booked.target = spelt(target);
    const Taken taken = intake_.add_values(values, booked);
    if (taken == Taken::kNo) return false;
    if (taken == Taken::kTurned) {
      std::swap(from, to);
      std::swap(source, target);
    }
  }
  integers_ ? integers_->stage(from, to) : strings_.stage(source, target);
  if ((integers_ ? integers_->staged().size() : strings_.staged().size()) >= kBatchIds)
    intern_staged();
  return true;
}

void LocalGraph::add_vertex(std::string_view id) {
  if (is_missing(id)) return intake_.skip_row();
  intake_.note_empty_list();
  if (integers_ && !plain_integer(id)) switch_to_text();
  if (integers_) {
    integers_->table().intern(*plain_integer(id));
  } else {
    strings_.table().intern(id);
  }
}

VertexId LocalGraph::find(std::string_view id) {
  intern_staged();
  if (!integers_) return strings_.table().find(id);
  const std::optional<std::int64_t> number = plain_integer(id);
  return number ? integers_->table().find(*number) : kNoVertex;
}

void LocalGraph::add_cost(std::string_view id, std::string_view cost) {
  if (is_missing(id)) {
    throw Error(sqlstate::kNullNotAllowed, "a row of costs has no vertex", "Remove the row.");
  }
  const VertexId v = find(id);
  if (!costs_) costs_.emplace(size());
  std::optional<double> number;
  if (!is_missing(cost)) number = std::strtod(std::string(cost).c_str(), nullptr);
  costs_->set(v, number, [&] { return std::string(spelt(id)); });
}

void LocalGraph::add_through(std::string_view id) {
  through_.push_back(find(id));
  if (through_.back() == kNoVertex && analysis_.options.has("through")) {
    context_->notice(unknown_id(is_missing(id) ? id : spelt(id)));
  }
}

Input LocalGraph::finish() {
  intern_staged();
  if (integers_) integers_->table().seal();
  strings_.table().seal();
  Input input = intake_.finish(*this, &groups_);
  groups_in_order_ = numbers_below(groups_.size(), *context_);
  groups_.sort(groups_in_order_);
  if (analysis_.has_costs) input.costs = costs_ ? costs_->finish() : CostList(size()).finish();
  return input;
}

std::string LocalGraph::time_text(const Decimal& time) const {
  if (shape_.kinds.time == ValueKind::kNumber) return time.text();
  if (!time.is_finite()) return time.is_negative() ? "-infinity" : "infinity";
  const Decimal year_1(kStartOfYear1);
  const Decimal year_10000(kStartOfYear10000);
  if (compare(time, year_1) < 0 || compare(time, year_10000) >= 0) return time.text();
  const std::string micros = (time * Decimal(1, 6)).text();
  std::string text;
  write_moment({std::stoll(micros), shape_.kinds.time != ValueKind::kDate, shape_.times_have_zones},
               text);
  return text;
}

std::vector<HopText> LocalGraph::hops(const Ring& ring) const {
  std::vector<HopText> list(ring.vertices.size());
  for (std::size_t i = 0; i < list.size(); ++i) {
    list[i].source = text(ring.vertices[i]);
    if (ring.rows.empty() || !intake_.ledger().shows_hops()) continue;
    const RowValues row = intake_.ledger().values(ring.rows[i]);
    if (row.key) list[i].key = *row.key;
    if (row.time) list[i].time = time_text(*row.time);
    if (row.amount) list[i].amount = row.amount->text();
  }
  return list;
}

}  // namespace hccc::cli
