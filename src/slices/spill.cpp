#include "slices/spill.hpp"

#include <numeric>

namespace hccc {
namespace {

// A number starts with one of these. From kShortForm on, the form also holds the exponent.
constexpr std::uint64_t kNullForm = 0;
constexpr std::uint64_t kSpeltForm = 1;
constexpr std::uint64_t kShortForm = 2;

// Puts the sign into the lowest bit, so that small negative numbers are short too.
std::uint64_t folded(std::int64_t value) {
  return static_cast<std::uint64_t>(value) << 1 ^ static_cast<std::uint64_t>(value >> 63);
}

std::int64_t unfolded(std::uint64_t bits) {
  return static_cast<std::int64_t>(bits >> 1 ^ -(bits & 1));
}

void put_decimal(const std::optional<Decimal>& value, Runs& runs) {
  if (!value) {
    runs.put(kNullForm);
  } else if (value->is_short()) {
    runs.put(kShortForm + folded(value->exponent()));
    runs.put(folded(value->coefficient()));
  } else {
    runs.put(kSpeltForm);
    runs.put(value->text());
  }
}

std::optional<Decimal> read_decimal(RunReader& reader) {
  const std::uint64_t form = reader.number();
  if (form == kNullForm) return std::nullopt;
  if (form >= kShortForm) {
    return Decimal(unfolded(reader.number()), static_cast<int>(unfolded(form - kShortForm)));
  }
  Vector<char> spelling;
  return Decimal::parse(reader.text(spelling));
}

}  // namespace

// A record is a source, its targets plus one, and a 0.
void PairCounter::add(const Ledger& ledger, VertexId vertex_count) {
  Meter meter(*context_);
  const Adjacency lists =
      group_edges(vertex_count, 1, *context_, [&](std::size_t /*part*/, auto emit) {
        for (RowNumber row = 0; row < ledger.size(); ++row) {
          emit(ledger.edge(row).source, ledger.edge(row).target);
          meter.add(1);
        }
      });
  auto seen_by = resident_buffer<VertexId>(vertex_count, *context_);
  for (VertexId source = 0; source < vertex_count; ++source) {
    meter.add(1);
    if (lists.degree(source) == 0) continue;
    runs_.put(source);
    for (const VertexId target : lists[source]) {
      if (std::exchange(seen_by[target], source + 1) != source + 1) runs_.put(target + 1);
      meter.add(2);
    }
    runs_.put(0);
  }
  runs_.end_run();
}

std::uint64_t PairCounter::count(VertexId vertex_count) {
  context_->begin_phase("counting edges", vertex_count);
  Meter meter(*context_);
  auto seen_by = resident_buffer<VertexId>(vertex_count, *context_);
  std::uint64_t pairs = 0;
  runs_.merge([](RunReader& reader) { return static_cast<VertexId>(reader.number()); }, std::less(),
              [&](VertexId source, RunReader& reader) {
                context_->set_progress(source);
                while (const std::uint64_t next = reader.number()) {
                  pairs += std::exchange(seen_by[next - 1], source + 1) != source + 1 ? 1 : 0;
                  meter.add(8);
                }
              });
  return pairs;
}

void RowSorter::add(const Ledger& ledger, std::size_t run_rows) {
  Meter meter(*context_);
  Vector<RowNumber> rows;
  for (RowNumber start = 0; start < ledger.size(); start += rows.size()) {
    rows.resize(std::min<std::size_t>(run_rows, ledger.size() - start));
    std::iota(rows.begin(), rows.end(), start);
    ledger.times().sort(rows, *context_);
    for (const RowNumber row : rows) {
      const RowValues values = ledger.values(row);
      put_decimal(values.time, runs_);
      runs_.put(ledger.edge(row).source);
      runs_.put(ledger.edge(row).target);
      runs_.put(ledger.origin(row));
      if (ledger.has_amounts()) {
        put_decimal(values.amount, runs_);
        runs_.put(values.currency);
      }
      if (values.group) runs_.put(*values.group);
      if (ledger.has_keys()) runs_.put(values.key ? 1 : 0);
      if (values.key) runs_.put(*values.key);
      meter.add(32);
    }
    runs_.end_run();
  }
}

void RowSorter::merge(Ledger& into, const std::function<void()>& after_row) {
  Meter meter(*context_);
  RowValues values;
  Vector<char> key;
  const auto take = [&](const Decimal& time, RunReader& reader) {
    const auto vertex = [&] { return static_cast<VertexId>(reader.number()); };
    const Edge edge{vertex(), vertex()};
    const std::uint64_t origin = reader.number();
    values.time = time;
    if (into.has_amounts()) {
      values.amount = read_decimal(reader);
      values.currency = static_cast<CurrencyId>(reader.number());
    }
    if (into.has_groups()) values.group = vertex();
    values.key.reset();
    if (into.has_keys() && reader.number() != 0) values.key = reader.text(key);
    into.append(edge, values, origin);
    meter.add(32);
    after_row();
  };
  runs_.merge([](RunReader& reader) { return read_decimal(reader).value(); },
              [](const Decimal& a, const Decimal& b) { return compare(a, b) < 0; }, take);
}

}  // namespace hccc
