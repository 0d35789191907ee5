// Picks rings by falling score, each with no row and no cycle of ids of a better one.
//
// A search from every hop finds its best ring, and a heap hands those out. If a better lead has
// taken part of a ring, its hop is searched again without that. Taking rows can only lower a hop's
// best score, so if no search is cut, the picks are those of sorting all rings.
#pragma once

#include "leads/beam_search.hpp"

namespace hccc {

struct SelectionLimits {
  LeadLengths lengths;
  Breadth breadth;
  // The most rings, and the least score in bits.
  std::uint64_t count;
  double floor;
  // For searching again.
  std::uint64_t spare_work;
};

struct SelectedRing {
  double bits;
  Vector<HopNumber> hops;
};

struct Selection {
  // By falling score.
  Vector<SelectedRing> rings;
  std::uint64_t work = 0;
  bool was_cut = false;
};

Selection select_rings(const HopGraph& graph, const Ledger& ledger, const SelectionLimits& limits,
                       Context& context);

}  // namespace hccc
