// The search for a vertex that can replace one member of the cover. It changes neither the cover
// nor the finder, so several threads can each look at other members.
#pragma once

#include <cmath>

#include "cover/problem.hpp"

namespace hccc {

// What the moves of one annealing run share. A slot is a position in `members`.
struct SwapState {
  // What the vertices that a dear one could replace in this sweep cost together.
  struct Credit {
    double amount;
    std::uint64_t sweep;
  };
  // The member that a vertex could last have replaced, and when. Both numbers may wrap around,
  // which only misleads a choice.
  struct Claim {
    std::uint16_t slot;
    std::uint16_t sweep;
  };

  VertexId* memory(std::size_t slot) { return memories.data() + slot * stride; }
  Claim claim_of(std::size_t slot) const {
    return {static_cast<std::uint16_t>(slot), static_cast<std::uint16_t>(sweep + 1)};
  }
  double credit(VertexId u) const {
    return credits.empty() || credits[u].sweep != sweep ? 0 : credits[u].amount;
  }

  const Problem& problem;
  const VertexId count = problem.finder->vertex_count();
  const std::size_t stride = problem.finder->rule().hop_limit <= 5 ? 16 : 32;
  double cheapest = HUGE_VAL;
  std::uint64_t sweep = 0;
  bool gives_credit = false;
  // A copy of the finder's flags, which spares a virtual call in the innermost loop.
  Buffer<std::uint8_t> free{count};
  Buffer<Claim> claims{problem.costs.empty() ? count : 0};
  Buffer<Credit> credits{problem.costs.empty() ? 0 : count};
  // The cover without the vertices that cost nothing, which stay blocked until the end.
  Vector<VertexId> members = {};
  // Some cycles of each member: `stride` entries, ended by kNoVertex if fewer.
  Buffer<VertexId> memories = {};
};

// One thread's scratch space. It holds the cycles that it knows through the member in hand.
class alignas(64) SwapMove {
 public:
  struct Choice {
    // False if the member is on no cycle.
    bool is_needed = true;
    // kNoVertex if none is affordable.
    VertexId vertex = kNoVertex;
    // Whether that is on all of the member's cycles, and not just on many.
    bool on_all = false;
  };
  // What a move leaves to be entered in the state.
  struct alignas(64) Traces {
    Vector<std::pair<VertexId, SwapState::Claim>> claims;
    std::uint64_t work = 0;
  };

  SwapMove(SwapState& state, CycleSearch& search) : state_(&state), search_(&search) {}

  // Takes the member in hand, with those of its remembered cycles that are free.
  void recall(std::size_t slot);
  bool knows_cycles() const { return cycle_count_ > 0; }
  // Searches until it has a choice that costs at most `allowance`. Only the first choice of a move
  // is made with the cover as it will stay if the move fails.
  Choice choose(double allowance, bool is_first, Random& random, Traces& traces);
  void drop_broken_cycles() { keep_free_cycles(cycles_.data(), size_); }
  // Gives the slot to a vertex that is on all known cycles. Those become its own.
  void hand_over(VertexId heir);

 private:
  void keep_free_cycles(const VertexId* source, std::size_t size);
  void remember();
  bool find_another(VertexId avoid, Random& random, Traces& traces);
  bool is_claimed_twice(VertexId u, Traces& traces) const;
  Choice choose_among_known(double allowance, VertexId& too_dear, Random& random, Traces& traces);

  SwapState* state_;
  CycleSearch* search_;
  std::size_t slot_ = 0;
  Buffer<std::uint32_t> hits_{state_->count};  // zero outside `choose_among_known`
  Buffer<VertexId> cycles_{state_->stride};
  std::size_t size_ = 0;
  std::uint32_t cycle_count_ = 0;
  Cycle found_;
};

}  // namespace hccc
