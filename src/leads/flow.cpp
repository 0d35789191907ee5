#include "leads/flow.hpp"

#include <map>

namespace hccc {
namespace {

template <class Key, class Value>
using CountedMap = std::map<Key, Value, std::less<>, Allocator<std::pair<const Key, Value>>>;

bool is_smaller(const Decimal& a, const Decimal& b) {
  return compare(without_sign(a), without_sign(b)) < 0;
}

// Fills shortest paths with room, as Edmonds and Karp do. Node 0 is the origin as it sends, and 1
// as it receives.
class LapNetwork {
 public:
  explicit LapNetwork(VertexId origin) : origin_(origin), arcs_from_(2) {}

  void add(Edge edge, const Decimal& size) {
    const std::size_t from = edge.source == origin_ ? 0 : node(edge.source);
    const std::size_t to = edge.target == origin_ ? 1 : node(edge.target);
    const auto [entry, is_new] = arc_between_.try_emplace({from, to}, arcs_.size());
    if (!is_new) {
      arcs_[entry->second].room = arcs_[entry->second].room + size;
      return;
    }
    arcs_from_[from].push_back(arcs_.size());
    arcs_.push_back({to, size});
    arcs_from_[to].push_back(arcs_.size());
    arcs_.push_back({from, Decimal()});
  }

  Decimal max_flow(Meter& meter) {
    Decimal flow;
    for (Vector<std::size_t> path; !(path = path_with_room(meter)).empty();) {
      const auto room = [&](std::size_t arc) { return arcs_[arc].room; };
      const Decimal more = room(std::ranges::min(path, is_smaller, room));
      for (const std::size_t arc : path) {
        arcs_[arc].room = arcs_[arc].room + -more;
        arcs_[arc ^ 1].room = arcs_[arc ^ 1].room + more;
      }
      flow = flow + more;
    }
    return flow;
  }

 private:
  // Arcs come in twos, of which each is the other's reverse.
  struct Arc {
    std::size_t to;
    Decimal room;
  };

  std::size_t node(VertexId v) {
    const auto [entry, is_new] = nodes_.try_emplace(v, arcs_from_.size());
    if (is_new) arcs_from_.emplace_back();
    return entry->second;
  }

  Vector<std::size_t> path_with_room(Meter& meter) const {
    Vector<std::size_t> reached_by(arcs_from_.size(), SIZE_MAX);
    Vector<std::size_t> queue(1, 0);
    for (std::size_t next = 0; next < queue.size() && reached_by[1] == SIZE_MAX; ++next) {
      for (const std::size_t arc : arcs_from_[queue[next]]) {
        meter.add(4);
        const auto& [to, room] = arcs_[arc];
        if (to == 0 || reached_by[to] != SIZE_MAX || room.coefficient() == 0) continue;
        reached_by[to] = arc;
        queue.push_back(to);
      }
    }
    Vector<std::size_t> path;
    for (std::size_t at = 1; reached_by[at] != SIZE_MAX; at = arcs_[path.back() ^ 1].to) {
      path.push_back(reached_by[at]);
    }
    return path;
  }

  VertexId origin_;
  CountedMap<VertexId, std::size_t> nodes_;
  CountedMap<std::pair<std::size_t, std::size_t>, std::size_t> arc_between_;
  Vector<Arc> arcs_;
  Vector<Vector<std::size_t>> arcs_from_;
};

}  // namespace

std::optional<Decimal> amount_of_lap(const Ledger& ledger, std::span<const RowNumber> rows,
                                     VertexId origin, Meter& meter) {
  if (!ledger.has_amounts()) return std::nullopt;
  const NumberColumn& amounts = ledger.amounts();
  // A lap begins with its ring, which ends where it has come back.
  std::size_t length = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    meter.add(4);
    if (!amounts.is_known(rows[i]) || ledger.currency(rows[i]) != ledger.currency(rows[0])) {
      return std::nullopt;
    }
    if (length == 0 && ledger.edge(rows[i]).target == ledger.edge(rows[0]).source) length = i + 1;
  }
  const auto amount = [&](RowNumber row) { return amounts[row]; };
  if (length == rows.size()) return amount(std::ranges::min(rows, is_smaller, amount));
  LapNetwork network(origin);
  for (const RowNumber row : rows) {
    network.add(ledger.edge(row), without_sign(amounts[row]));
    meter.add(64);
  }
  const Decimal flow = network.max_flow(meter);
  return amounts[rows[0]].is_negative() ? -flow : flow;
}

Vector<CurrencySum> sums_of_laps(const Ledger& ledger, std::span<const Lap> laps, Meter& meter) {
  CountedMap<CurrencyId, Decimal> by_currency;
  for (const Lap& lap : laps) {
    meter.add(16);
    if (!lap.amount) continue;
    const auto [entry, is_new] = by_currency.try_emplace(ledger.currency(lap.rows[0]), *lap.amount);
    Decimal& sum = entry->second;
    if (!is_new && sum.is_finite()) sum = lap.amount->is_finite() ? sum + *lap.amount : *lap.amount;
  }
  Vector<CurrencySum> sums;
  for (const auto& [currency, amount] : by_currency) sums.push_back({currency, amount});
  return sums;
}

}  // namespace hccc
