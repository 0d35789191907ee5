// Finds a vertex's hops that are close to a given one in time and amount together.
//
// If two shares multiply to at most p, one of them is at most the square root of p. So two runs,
// one in the list by time and one in the list by amount, hold every such hop. The cost is two
// bisections and the length of those runs.
#pragma once

#include "leads/hop_lists.hpp"

namespace hccc {

// A hop is near if its two distances in ranks multiply to at most `product`, where neither counts
// as less than the one given here.
struct Closeness {
  float time;
  float amount;
  float product;
};

class NearHops {
 public:
  // No more than `reach` hops are looked at on each side of either value.
  NearHops(const HopTable& table, std::uint32_t reach) : table_(&table), reach_(reach) {}

  // Each comes once. They last until the next call.
  std::span<const HopNumber> find(const HopLists& lists, VertexId v, const HopValues& here,
                                  Closeness closeness, Meter& meter);
  // Whether the reach may have left a hop out, in any call so far.
  bool was_cut() const { return was_cut_; }

 private:
  std::span<const HopPoint> run_around(std::span<const HopPoint> list, HopPoint here, float most);

  const HopTable* table_;
  std::size_t reach_;
  bool was_cut_ = false;
  Buffer<HopNumber> found_;
};

}  // namespace hccc
