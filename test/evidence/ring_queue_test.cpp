#include "evidence/ring_queue.hpp"

#include <gtest/gtest.h>

#include "support/timed_rows.hpp"

namespace hccc::test {
namespace {

TEST(RingQueue, ListsTheSameRingsOnAnyThreads) {
  for (const bool timed : {false, true}) {
    RingRule rule;
    rule.lengths = {2, 5};
    rule.timed = timed;
    const Payments payments = as_payments(complete_graph(11));
    const std::vector<Ring> alone = LoadedPayments(payments, rule).list();
    const std::vector<Ring> queued = LoadedPayments(payments, rule, eager_threads(2)).list();
    EXPECT_EQ(alone.size(), 55 + 330 + 1980 + 11088);
    EXPECT_TRUE(std::ranges::equal(alone, queued, {}, &Ring::vertices, &Ring::vertices));
    EXPECT_TRUE(std::ranges::equal(alone, queued, {}, &Ring::rows, &Ring::rows));
  }
}

TEST(RingQueue, AFailureOnEitherThreadEndsBoth) {
  Context context(eager_threads(2));
  for (const bool in_worker : {false, true}) {
    const auto produce = [&](const RingReceiver& pass_on) {
      for (VertexId v = 0; !in_worker || v < 50'000; ++v) pass_on({{v}, {}});
      throw std::range_error("worker");
    };
    const auto receive = [&](const Ring& ring) {
      if (!in_worker && ring.vertices[0] == 50'000) throw std::range_error("caller");
    };
    EXPECT_THROW(pipe_rings(2, context, produce, receive), std::range_error);
  }
}

}  // namespace
}  // namespace hccc::test
