// Ids, the edge collector, components, the memory cap and the worker threads.
#include <gtest/gtest.h>

#include <numeric>

#include "base/error.hpp"
#include "base/sorting.hpp"
#include "graph/components.hpp"
#include "graph/tuple_ids.hpp"
#include "support/graphs.hpp"

namespace hccc::test {
namespace {

TEST(TupleIds, NumberEachTupleOnceAndSortPartByPart) {
  Context context;
  Random random(1);
  IntegerIds numbers(context);
  StringIds words(context);
  TupleIds tuples({&numbers, &words}, context);
  std::set<std::pair<std::int64_t, std::string>> expected;
  for (int i = 0; i < 2000; ++i) {
    const auto number = static_cast<std::int64_t>(random.below(30)) - 15;
    const std::string word = std::to_string(random.below(30));
    expected.emplace(number, word);
    tuples.intern(std::array{numbers.intern(number), words.intern(word)});
  }
  Vector<VertexId> order = numbers_below(tuples.size(), context);
  tuples.sort(order);
  ASSERT_EQ(order.size(), expected.size());
  std::size_t next = 0;
  for (const auto& [number, word] : expected) {
    EXPECT_EQ(tuples.text(order[next++]), std::to_string(number) + ", " + word);
  }
}

TEST(StringIds, SortByBytesWhateverTheirPrefixes) {
  Context context;
  Random random(1);
  for (const std::string prefix : {"", "account-number-"}) {
    StringIds ids(context);
    std::set<std::string> expected;
    for (int i = 0; i < 3000; ++i) {
      std::string id = prefix;
      for (auto length = random.below(12); length > 0; --length) id += "\0a\xff"[random.below(3)];
      expected.insert(id);
      ASSERT_EQ(ids[ids.intern(id)], id);
    }
    Vector<VertexId> order = numbers_below(ids.size(), context);
    ids.sort(order);
    EXPECT_TRUE(std::ranges::equal(order, expected, {}, [&](VertexId v) { return ids[v]; }));
  }
}

TEST(EdgeCollector, KeepsEachEdgeOnceAndHoldsNoRepeats) {
  constexpr int kRepeats = 60;
  const EdgeList rows = skewed_graph(3, 2000, 20'000);
  Context context(eager_threads(2));
  std::vector<VertexId> ends;
  for (const auto& [source, target] : rows) {
    ends.insert(ends.end(), {static_cast<VertexId>(source), static_cast<VertexId>(target)});
  }
  const MemoryScope memory(std::size_t{1} << 30);
  EdgeCollector collector(context);
  for (int round = 0; round < kRepeats; ++round) {
    collector.add(ends);
    collector.compact_if_due(2000);
  }
  const EdgeSet edges = collector.finish(2000);
  EXPECT_LT(memory.peak_bytes(), kRepeats * rows.size() * sizeof(Edge) / 2);

  EdgeList kept;
  for (VertexId v = 0; v < edges.vertex_count(); ++v) {
    for (const VertexId target : edges.out[v]) kept.emplace_back(v, target);
    if (edges.has_loop[v] != 0) kept.emplace_back(v, v);
  }
  std::ranges::sort(kept);
  EXPECT_TRUE(std::ranges::equal(kept, std::set(rows.begin(), rows.end())));
  EXPECT_EQ(edges.edge_count(), kept.size());
}

TEST(StrongComponents, AgreeWithReachability) {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    Loaded loaded(seed % 2 == 0 ? random_graph(seed, 20) : skewed_graph(seed, 30, 45));
    const Adjacency out = loaded.input().edges.out;
    const VertexId count = out.vertex_count();
    std::vector<std::uint64_t> reach(count);
    for (VertexId round = 0; round < count; ++round) {
      for (VertexId v = 0; v < count; ++v) {
        for (const VertexId u : out[v]) reach[v] |= reach[u] | std::uint64_t{1} << u;
      }
    }
    const Buffer<VertexId> label = strong_components(out, loaded.context);
    for (VertexId v = 0; v < count; ++v) {
      for (VertexId u = 0; u < count; ++u) {
        ASSERT_EQ(label[v] != kNoComponent && label[v] == label[u],
                  (reach[v] >> u & reach[u] >> v & 1) != 0)
            << seed;
      }
    }
  }
}

TEST(Memory, ABufferKeepsItsContentThroughEverySize) {
  Buffer<std::uint32_t> buffer(100);
  std::iota(buffer.begin(), buffer.end(), 0);
  for (const std::size_t size : {300'000, 900'000, 400'000, 3'000'000, 100}) {
    buffer.resize(size);
    for (std::uint32_t i = 0; i < 100; ++i) ASSERT_EQ(buffer[i], i);
    buffer[size - 1] = size - 1;
  }
}

// Every way out of a call must stop the workers and give all memory back.
TEST(Faults, EachFailureIsAnErrorThatLeaksNothing) {
  const EdgeList edges = skewed_graph(5, 20'000, 60'000);
  const MemoryScope memory(std::size_t{1} << 30);
  const std::size_t available = memory_available();
  const IdSet expected = Loaded(edges).cover(one_pass({3, 5}));
  int faults = 0;
  for (bool failed = true; failed;) {
    inject_fault(faults + 1);
    try {
      EXPECT_EQ(Loaded(edges, eager_threads(3)).cover(one_pass({3, 5})), expected);
      failed = false;
    } catch (const Error& error) {
      EXPECT_TRUE(std::string_view(error.code()).starts_with("53")) << error.what();
      ++faults;
    }
    EXPECT_EQ(memory_available(), available);
  }
  inject_fault(0);
  EXPECT_GT(faults, 10);
}

TEST(Faults, ACancelAtAnyPollEndsTheCall) {
  struct Cancelled {};
  const EdgeList edges = skewed_graph(5, 3000, 20'000);
  const MemoryScope memory(std::size_t{1} << 30);
  const std::size_t available = memory_available();
  for (int allowed = 0; allowed < 12; ++allowed) {
    Host host = eager_threads(3);
    host.service = [polls = 0, allowed]() mutable {
      if (polls++ == allowed) throw Cancelled{};
    };
    EXPECT_THROW(Loaded(edges, host).cover(one_pass({3, 5})), Cancelled);
    ASSERT_EQ(memory_available(), available);
  }
}

TEST(Faults, TheOwnersPollRethrowsAWorkersErrorWhichACatchCannotLose) {
  Context context;
  const auto fail = [] { throw std::range_error("worker"); };
  const auto poll_for_ever = [&] {
    for (;;) context.poll();
  };
  const auto swallow = [&] { EXPECT_THROW(poll_for_ever(), std::range_error); };
  EXPECT_THROW(context.side_by_side(swallow, fail), std::range_error);
  EXPECT_NO_THROW(context.poll());
  EXPECT_NO_THROW(context.side_by_side([] {}, [] {}));
}

TEST(Faults, AWorkersErrorReachesTheCallerAndTheTeamWorksOn) {
  Context context(eager_threads(4));
  for (std::size_t bad = 0; bad < 50; ++bad) {
    const auto task = [bad](std::size_t index, unsigned /*lane*/) {
      if (index == bad) throw std::range_error("task");
    };
    EXPECT_THROW(context.parallel(4, 50, task), std::range_error);
  }
  std::vector<int> runs(1000);
  context.parallel(4, runs.size(), [&](std::size_t index, unsigned /*lane*/) { ++runs[index]; });
  EXPECT_EQ(std::ranges::count(runs, 1), 1000);
}

}  // namespace
}  // namespace hccc::test
