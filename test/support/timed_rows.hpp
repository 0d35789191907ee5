// Rows with times and amounts: test data, the way into the engine, and the oracle for rings.
#pragma once

#include <map>

#include "evidence/evidence.hpp"
#include "evidence/listing.hpp"
#include "support/brute_force.hpp"

namespace hccc::test {

struct Payment {
  Id source;
  Id target;
  std::int64_t time = 0;
  std::int64_t amount = 0;
  std::int64_t key = 0;
  VertexId group = 0;
};
using Payments = std::vector<Payment>;

struct RingRule {
  CycleRule lengths;
  bool timed = true;
  bool strict = false;
  std::optional<std::int64_t> window;
  std::optional<std::int64_t> tolerance_percent;
  // If it differs from the fall, which `tolerance_percent` is then.
  std::optional<std::int64_t> rise_percent = {};
  bool any_order = false;
  bool grouped = false;
};

// Over random_graph, with tied times and repeated rows. Keys are distinct.
Payments random_payments(std::uint64_t seed, int max_vertices);
RingRule random_ring_rule(std::uint64_t seed);
// All at time 0 and of amount 100.
Payments as_payments(const EdgeList& edges);

// The oracle: tries every row for every hop from every start, and shares no code with the engine.
CycleList all_rings(const Payments& payments, const RingRule& rule);
// The keys of the rows that are a hop of some ring, and the length of the shortest such ring.
std::map<std::int64_t, std::size_t> all_ring_rows(const Payments& payments, const RingRule& rule);
// Whether these rows, in this order, obey the rule on times, amounts and groups.
bool follow_each_other(const Payments& hops, const RingRule& rule);

// Owns what the engine borrows. A row's number in the ledger is its index in `payments`.
struct LoadedPayments : Loaded {
  LoadedPayments(Payments rows, RingRule ring_rule, Host host = {});

  Input timed_input(const Costs& costs = {});
  Problem timed_problem();
  std::vector<Id> ring_ids(const Ring& ring) const;
  Payments ring_rows(const Ring& ring) const;
  std::vector<Ring> list(const Listing& listing = {});

  Payments payments;
  RingRule rule;
};

}  // namespace hccc::test
