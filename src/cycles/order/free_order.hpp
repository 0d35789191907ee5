// A topological order of a free graph without cycles, kept while that graph grows.
//
// Where 2-cycles do not count, a strong component with no longer cycle is a tree of two-way edges,
// and the order is one of such trees. Otherwise each tree is one vertex.
//
// An addition whose tails stand before its heads fits in at once. For any other, a search runs
// forward from the heads, earliest tree first, and backward from the tails, latest first, until the
// two meet or pass each other (Haeupler, Kavitha, Mathew, Sen and Tarjan). If they pass, the trees
// that they scanned change sides at that point. So only the stretch between head and tail is
// searched.
#pragma once

#include <array>

#include "cycles/order/free_lists.hpp"
#include "cycles/order/vertex_line.hpp"

namespace hccc {

class FreeOrder {
 public:
  FreeOrder(const FreeLists& lists, VertexId vertex_count, CycleRule rule, Meter& meter);

  // Call it once, first. False if the free graph has a cycle.
  bool sort_topologically();
  // False if the addition closes a cycle. Otherwise the caller must release its element next.
  bool make_room(const Addition& addition);
  // Whether it closes a cycle that takes no search to see. Such is every cycle within one tree.
  bool closes_at_once(const Addition& addition);

  // A tree is named by one of its vertices.
  VertexId tree_of(VertexId v) const { return memberships_[v].tree; }
  // After closes_at_once has said no: whether this tail's tree also holds a head.
  bool is_partner(VertexId tail) const { return has_mark(kForward, tree_of(tail)); }
  // Each tree's vertices stand together.
  Vector<VertexId> vertices() const;

 private:
  struct Membership {
    VertexId tree;
    // For a tree: the search's number times four, and a bit for each direction that reached it.
    std::uint32_t mark;
  };
  struct Waiting {
    std::uint64_t urgency;
    VertexId tree;
    bool operator<(const Waiting& other) const { return urgency < other.urgency; }
  };
  struct Side {
    Vector<Waiting> heap;
    Vector<VertexId> scanned;
    std::uint64_t spent = 0;
  };

  template <class Visit>
  void for_members(VertexId tree, Visit visit) const {
    VertexId v = tree;
    do visit(v);
    while ((v = next_member_[v]) != tree);
  }
  bool has_mark(int direction, VertexId tree) const {
    return memberships_[tree].mark >= epoch_ && (memberships_[tree].mark >> direction & 1) != 0;
  }
  // False if it had that mark already.
  bool set_mark(int direction, VertexId tree);
  void begin_search();
  void plant(VertexId v, std::size_t degree);
  VertexId merge(VertexId a, VertexId b);
  bool join_two_way_edges(std::uint64_t& joins);
  void reach(int direction, VertexId tree);
  // False if it meets the other side.
  bool scan_next(int direction, Edge ignored);
  void reorder(const Addition& addition);

  const FreeLists* lists_;
  VertexId vertex_count_;
  bool pairs_count_;
  Meter* meter_;
  VertexLine line_;
  Buffer<Membership> memberships_;
  Buffer<VertexId> next_member_;  // a ring through each tree
  // By tree: about what scanning it costs, and the one head in it, or kNoVertex for several.
  Buffer<std::uint64_t> bulk_;
  Buffer<VertexId> entry_;

  std::uint32_t epoch_ = 0;
  std::array<Side, 2> sides_;
  // The trees that the addition joins by two-way edges.
  Vector<VertexId> partners_;
};

}  // namespace hccc
