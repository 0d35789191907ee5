// Picks rings by falling score, and grows each into a scheme. No ring has a row or a cycle of an
// earlier scheme.
//
// A search from every hop finds its best ring, and a heap hands those out. If a better lead has
// taken part of a ring, its hop is searched again without that. Taking rows can only lower a hop's
// best score, so if no search is cut, the picks are those of sorting all rings.
#pragma once

#include "leads/beam_search.hpp"
#include "leads/schemes.hpp"

namespace hccc {

struct SelectionLimits {
  LeadLengths lengths;
  Breadth breadth;
  // By hop, whether a search starts from it. Empty for all.
  std::span<const std::uint8_t> is_start;
  // The most rings.
  std::uint64_t count;
  // For searching again, and as much for growing.
  std::uint64_t spare_work;
};

struct Selection {
  // By falling score.
  Vector<Scheme> schemes;
  std::uint64_t work = 0;
  bool was_cut = false;
};

Selection select_schemes(const HopGraph& graph, const Ledger& ledger, const SelectionLimits& limits,
                         Context& context);

}  // namespace hccc
