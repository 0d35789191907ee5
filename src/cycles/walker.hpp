// Visits or counts all the cycles through one vertex.
#pragma once

#include <functional>

#include "cycles/finder.hpp"

namespace hccc {

// Receives a cycle that starts at the root. Returns false to stop the walk.
using CycleVisitor = std::function<bool(std::span<const VertexId>)>;

struct CycleCount {
  std::uint64_t cycles = 0;
  // False if the work ran out, and there may be more.
  bool exact = true;
  std::uint64_t work = 0;
};

// A Meter with a limit. Work is announced before it is done, so a hub cannot overrun the limit.
class WorkBudget {
 public:
  explicit WorkBudget(Context& context) : meter_(context) {}

  void spend(std::uint64_t work) {
    if (work > limit_ - meter_.total()) [[unlikely]] {
      throw Exhausted{};
    }
    meter_.add(work);
  }
  std::uint64_t total() const { return meter_.total(); }

  // Runs `add_cycles(count)` until it returns or has spent `work`.
  template <class AddCycles>
  CycleCount count_within(std::uint64_t work, AddCycles add_cycles) {
    CycleCount count;
    const std::uint64_t before = total();
    limit_ = before + std::min(work, kUnlimited - before);
    try {
      add_cycles(count.cycles);
    } catch (const Exhausted&) {
      count.exact = false;
    }
    limit_ = kUnlimited;
    count.work = total() - before;
    return count;
  }

 private:
  struct Exhausted {};
  static constexpr std::uint64_t kUnlimited = ~std::uint64_t{0};

  Meter meter_;
  std::uint64_t limit_ = kUnlimited;
};

// Sees the cycles whose vertices, other than the root, are all admitted. None is at first. The
// order of cycles and the work depend on the graph and its numbering alone.
class CycleWalker {
 public:
  virtual ~CycleWalker() = default;

  virtual void admit(VertexId v) = 0;
  // False if the visitor stopped it.
  virtual bool walk(VertexId root, const CycleVisitor& visit) = 0;
  virtual CycleCount count(VertexId root, std::uint64_t most_work) = 0;
  // Where walks spend their work.
  virtual WorkBudget& budget() = 0;
};

}  // namespace hccc
