#include "cover/stable/exchange_cover.hpp"

#include <cmath>
#include <tuple>

#include "base/sorting.hpp"

namespace hccc {

ExchangeCover::ExchangeCover(Problem& problem, std::span<const VertexId> earlier,
                             std::size_t vanished, Context& context)
    : problem_(&problem),
      context_(&context),
      earlier_(earlier),
      witnesses_(problem.finder->vertex_count(), context),
      changes_(static_cast<std::int64_t>(earlier.size() + vanished)) {
  for (const VertexId v : problem.finder->cover()) {
    Cycle witness;
    problem.finder->find(v, &witness);
    witnesses_.set(v, witness);
    cost_ += problem.cost(v);
    changes_ += was_member(v) ? -1 : 1;
  }
}

void ExchangeCover::toggle(VertexId v) {
  const bool enters = !contains(v);
  if (enters) {
    problem_->finder->block(v);
  } else {
    problem_->finder->release(v);
  }
  cost_ += enters ? problem_->cost(v) : -problem_->cost(v);
  changes_ += enters == was_member(v) ? -1 : 1;
}

Cycle ExchangeCover::stand_ins(VertexId v) {
  Cycle open = witnesses_.of(v);
  std::erase_if(open, [&](VertexId u) { return u == v || std::isinf(problem_->cost(u)); });
  // A long ring would cost a search along all of it for each of its vertices.
  constexpr std::size_t kMostTried = 16;
  if (open.size() > kMostTried) {
    std::ranges::partial_sort(open, open.begin() + kMostTried, {}, [&](VertexId u) {
      return std::tuple(!was_member(u), problem_->cost(u), kNoVertex - u);
    });
    open.resize(kMostTried);
  }
  Cycle found;
  Cycle detour;
  while (!open.empty()) {
    const VertexId u = open.back();
    open.pop_back();
    if (problem_->finder->find(v, &detour, {.avoid = u})) {
      std::erase_if(open, [&](VertexId w) { return std::ranges::count(detour, w) == 0; });
    } else {
      found.push_back(u);
    }
  }
  return found;
}

ExchangeCover::Exchange ExchangeCover::exchange(VertexId v, VertexId stand_in) {
  Exchange done;
  done.entered = stand_in;
  done.cost_change = problem_->cost(stand_in);
  Cycle inherited = witnesses_.of(v);
  std::rotate(inherited.begin(), std::ranges::find(inherited, stand_in), inherited.end());

  // Where only one of two can leave, it is the newcomer or else the dearer one.
  Vector<VertexId> suspects = witnesses_.passing_through(stand_in);
  const auto turn = [&](VertexId w) {
    return std::tuple(w != v, was_member(w), -problem_->cost(w), w);
  };
  interruptible_sort(suspects, *context_,
                     [&](VertexId a, VertexId b) { return turn(a) < turn(b); });
  toggle(stand_in);
  for (const VertexId w : suspects) {
    Cycle witness;
    if (w != v && problem_->finder->find(w, &witness)) {
      done.disturbed.push_back(w);
    } else {
      witness.clear();
      toggle(w);
      done.left.push_back(w);
      done.cost_change -= problem_->cost(w);
    }
    done.old_witnesses.push_back(witnesses_.of(w));
    witnesses_.set(w, witness);
  }
  witnesses_.set(stand_in, inherited);
  return done;
}

void ExchangeCover::undo(const Exchange& exchange) {
  for (const VertexId v : exchange.left) toggle(v);
  toggle(exchange.entered);
  witnesses_.set(exchange.entered, {});
  for (const Cycle& witness : exchange.old_witnesses) witnesses_.set(witness.front(), witness);
}

}  // namespace hccc
