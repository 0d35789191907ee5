// The rows at each vertex by time, in which each row knows where the later rows of its other end
// start. A step along a path in time order then takes no search.
#pragma once

#include "cycles/timed/timeline.hpp"

namespace hccc {

class SuccessorLists {
 public:
  // Each list ends with one at the end of time.
  struct Entry {
    VertexId to;
    Time time;
    // The first entry of `to` that may follow this one.
    std::uint32_t successors;
    // The position among the hops.
    std::uint32_t hop;
  };

  // The hops are in time order. Going backward, times are negated.
  SuccessorLists(const HopSet& set, int direction, VertexId vertex_count, Context& context);

  const Entry* entries() const { return entries_.data(); }
  const Entry* list(VertexId v) const { return &entries_[v == 0 ? 0 : ends_[v - 1] + 1]; }
  std::uint32_t successors(std::size_t hop) const { return successors_[hop]; }
  // The end of a list.
  std::uint32_t nowhere() const { return static_cast<std::uint32_t>(entries_.size() - 1); }

 private:
  Buffer<Entry> entries_;
  Buffer<std::uint32_t> successors_;
  Buffer<std::uint32_t> ends_;
};

}  // namespace hccc
