// Ledgers beyond the memory cap: the filter against brute force, and the intake against itself
// without a cap.
#include <gtest/gtest.h>

#include <numeric>
#include <set>

#include "api/intake.hpp"
#include "api/questions.hpp"
#include "support/timed_rows.hpp"

namespace hccc::test {
namespace {

RowValues values_of(const Payment& payment) {
  return {Decimal(payment.time), Decimal(payment.amount), std::nullopt, payment.group};
}

TEST(RingRowFilter, KeepsExactlyTheRingRowsWhereverRoundsEnd) {
  int with_dropped_rows = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    SCOPED_TRACE(seed);
    RingRule rule = random_ring_rule(seed);
    if (!rule.window) continue;
    Payments payments = random_payments(seed, 6);
    std::ranges::stable_sort(payments, {}, &Payment::time);
    LoadedPayments loaded(payments, rule);
    const Input input = loaded.timed_input();

    Context context;
    Ledger open = input.ledger->without_rows();
    RingRowFilter filter(open, open.rule(), rule.lengths, context);
    Random random(seed);
    for (RowNumber row = 0; row < payments.size(); ++row) {
      open.append(*input.ledger, row);
      if (random.below(6) == 0) {
        ASSERT_TRUE(filter.run(RingRowFilter::Round::kSorted, input.ids->size()));
      }
    }
    with_dropped_rows += filter.has_dropped_rows() ? 1 : 0;
    ASSERT_TRUE(filter.run(RingRowFilter::Round::kLast, input.ids->size()));
    std::set<std::int64_t> kept;
    for (RowNumber row = 0; row < filter.kept().size(); ++row) {
      EXPECT_TRUE(kept.insert(payments[filter.kept().origin(row)].key).second);
    }
    std::set<std::int64_t> expected;
    for (const auto& entry : all_ring_rows(payments, rule)) expected.insert(entry.first);
    ASSERT_EQ(kept, expected);
  }
  EXPECT_GT(with_dropped_rows, 50);
}

class FileInMemory final : public TempFile {
 public:
  explicit FileInMemory(int& open_files) : open_files_(&open_files) { ++open_files; }
  void append(std::span<const char> bytes) override { bytes_.append(bytes.data(), bytes.size()); }
  void read(std::uint64_t offset, std::span<char> into) override {
    ASSERT_EQ(bytes_.copy(into.data(), into.size(), offset), into.size());
  }
  void close() override { --*open_files_; }

 private:
  int* open_files_;
  std::string bytes_;
};

using Settings = std::map<std::string, std::vector<std::string>>;
constexpr std::size_t kNoCap = std::size_t{1} << 40;
// Under the first, the ledger of long_history() fills the memory. Under the second it does not, but
// is not small either.
constexpr std::size_t kTightCap = 700 << 10;
constexpr std::size_t kMiddlingCap = 4 << 20;
// It and its negative stand for infinities.
constexpr std::int64_t kForever = 1'000'000'000;

// In time order. Five rows share each time, and a window of 20 has about one for each account.
Payments long_history(std::uint64_t seed) {
  Random random(seed);
  Payments payments;
  const auto add_triangle = [&](std::int64_t time) {
    for (Id v = 0; v < 3; ++v) payments.push_back({v, (v + 1) % 3, time, 100});
  };
  add_triangle(-kForever);
  for (std::int64_t i = 0; i < 30'000; ++i) {
    payments.push_back({static_cast<Id>(random.below(100)), static_cast<Id>(random.below(100)),
                        i / 5 - 3000, static_cast<std::int64_t>(90 + random.below(30)), 0,
                        static_cast<VertexId>(random.below(8) / 7)});
  }
  add_triangle(kForever);
  return payments;
}

// A host. It reads again if `can_read_again`, and the intake asks for it.
struct Reading {
  Reading(const Payments& payments, Question question, const Settings& settings, std::size_t cap,
          bool can_read_again = true)
      : memory(cap), analysis(analysis_of(question, settings)) {
    const auto open_file = [this] {
      ++files;
      return std::make_unique<FileInMemory>(open_files);
    };
    intake.allow_slices(analysis, {open_file, [=] { return can_read_again; }});
    groups.intern(0);
    groups.intern(1);
    std::vector<std::size_t> order(payments.size());
    std::iota(order.begin(), order.end(), 0);
    read(payments, order);
    if (intake.wants_time_order()) {
      std::ranges::stable_sort(order, {}, [&](std::size_t i) { return payments[i].time; });
      intake.restart();
      read(payments, order);
    }
    taken = order;
    input = intake.finish(ids, &groups);
    EXPECT_EQ(open_files, 0);
    EXPECT_EQ(intake.rows_taken(), payments.size());
  }

  static Analysis analysis_of(Question question, Settings settings) {
    Analysis analysis;
    analysis.question = question;
    settings.insert({{"time", {"time"}}, {"window", {"20"}}, {"amount", {"amount"}}});
    for (const auto& [name, values] : settings) analysis.options.set(name, values);
    return analysis;
  }

  // As in the server, the ends are a batch behind the values.
  void read(const Payments& payments, const std::vector<std::size_t>& order) {
    ++readings;
    std::vector<VertexId> ends;
    const auto send = [&] {
      intake.compact_if_due(ids.size());
      intake.add_ends(std::exchange(ends, {}));
    };
    for (const std::size_t i : order) {
      if (intake.wants_time_order()) return;
      RowValues values = values_of(payments[i]);
      const std::string key = std::to_string(payments[i].key);
      values.key = key;
      if (std::abs(payments[i].time) == kForever) {
        values.time = Decimal::infinity(payments[i].time < 0);
      }
      intake.add_values(values);
      ends.insert(ends.end(), {ids.intern(payments[i].source), ids.intern(payments[i].target)});
      if (ends.size() == 600) send();
    }
    send();
    intake.settle(ids.size());
  }

  // As positions in the payments.
  std::set<std::size_t> rows() {
    std::set<std::size_t> positions;
    std::vector<std::uint64_t> origins;
    for (const RowNumber row : ask_rows(input, analysis, context)) {
      origins.push_back(intake.ledger().origin(row));
      positions.insert(taken[origins.back()]);
    }
    EXPECT_TRUE(std::ranges::is_sorted(origins));
    return positions;
  }

  std::set<std::int64_t> cover() {
    std::set<std::int64_t> members;
    for (const VertexId v : ask_cover(std::move(input), analysis, context)) members.insert(ids[v]);
    return members;
  }

  MemoryScope memory;
  Context context;
  Analysis analysis;
  IntegerIds ids{context};
  IntegerIds groups{context};
  Intake intake{analysis, {ValueKind::kNumber, ValueKind::kNumber}, {}, context};
  Input input;
  std::vector<std::size_t> taken;
  int readings = 0;
  int files = 0;
  int open_files = 0;
};

Payments shuffled(Payments payments) {
  Random(1).shuffle(payments);
  return payments;
}

TEST(Slices, RowsAreTheSameUnderAnyCapAndInAnyOrder) {
  const std::vector<Settings> rules = {{},
                                       {{"any_order", {"true"}}, {"tolerance", {"0.1", "0.05"}}},
                                       {{"per", {"group"}}, {"strict_order", {"true"}}},
                                       {{"window", {"0"}}}};
  for (std::size_t i = 0; i < rules.size(); ++i) {
    for (const Payments& payments : {long_history(i), shuffled(long_history(i))}) {
      SCOPED_TRACE(i);
      const std::set<std::size_t> whole = Reading(payments, kRows, rules[i], kNoCap).rows();
      EXPECT_GE(whole.size(), 6);
      EXPECT_EQ(Reading(payments, kRows, rules[i], kMiddlingCap).rows(), whole);
      EXPECT_EQ(Reading(payments, kRows, rules[i], kTightCap).rows(), whole);
      EXPECT_EQ(Reading(payments, kRows, rules[i], kTightCap, false).rows(), whole);
    }
  }
}

TEST(Slices, ReadAgainOrUseAFileOnlyWhereTheyMust) {
  const auto costs = [](const Payments& payments, std::size_t cap, bool can_read_again) {
    const std::set<std::size_t> whole = Reading(payments, kRows, {}, kNoCap).rows();
    Reading reading(payments, kRows, {}, cap, can_read_again);
    EXPECT_TRUE(reading.input.is_sliced);
    EXPECT_EQ(reading.rows(), whole);
    return std::pair(reading.readings, reading.files);
  };
  const Payments in_order = long_history(1);
  Payments jittered = in_order;
  Random random(2);
  for (std::size_t i = 0; i + 50 < jittered.size(); i += 50) {
    std::swap(jittered[i], jittered[i + random.below(50)]);
  }
  Payments one_late = in_order;
  one_late.push_back(in_order[100]);
  EXPECT_EQ(costs(in_order, kTightCap, true), std::pair(1, 0));
  EXPECT_EQ(costs(jittered, kTightCap, true), std::pair(1, 0));
  EXPECT_EQ(costs(one_late, kTightCap, true), std::pair(2, 0));
  EXPECT_EQ(costs(shuffled(in_order), kMiddlingCap, true), std::pair(1, 0));
  EXPECT_EQ(costs(shuffled(in_order), kTightCap, true), std::pair(2, 0));
  EXPECT_EQ(costs(shuffled(in_order), kTightCap, false), std::pair(1, 1));
}

TEST(Slices, CountEveryPairAndGiveOneCoverInAnyOrder) {
  const Payments in_order = long_history(3);
  std::set<std::pair<Id, Id>> pairs;
  for (const Payment& payment : in_order) pairs.emplace(payment.source, payment.target);
  const std::set<std::int64_t> cover = Reading(in_order, kCover, {}, kTightCap).cover();
  for (const Payments& payments : {in_order, shuffled(in_order)}) {
    for (const std::size_t cap : {kTightCap, kMiddlingCap}) {
      for (const bool can_read_again : {false, true}) {
        Reading reading(payments, kSummary, {}, cap, can_read_again);
        EXPECT_EQ(reading.input.pair_count, pairs.size());
        EXPECT_EQ(reading.cover(), cover);
      }
    }
  }
  Reading whole(in_order, kVerify, {}, kNoCap);
  std::vector<VertexId> members;
  members.reserve(cover.size());
  for (const std::int64_t id : cover) members.push_back(whole.ids.find(id));
  const Verification verdict =
      ask_verify(std::move(whole.input), members, whole.analysis, whole.context);
  EXPECT_TRUE(verdict.uncovered.empty());
  EXPECT_FALSE(verdict.redundant);
}

// Two windows nearly fill these caps, and a question that shows rows holds their keys too.
TEST(Slices, EveryQuestionGetsTheSameCoverUnderOneCap) {
  int compared = 0;
  for (const char* window : {"1500", "2500", "2900", "3300", "5000"}) {
    Random random(7);
    Payments payments;
    for (std::int64_t i = 0; i < 6000; ++i) {
      payments.push_back({static_cast<Id>(random.below(3600)), static_cast<Id>(random.below(3600)),
                          static_cast<std::int64_t>(random.below(6000)), 10, i});
    }
    for (Id v = 0; v < 45; ++v) payments.push_back({v, v / 3 * 3 + (v + 1) % 3, v, 10, -v});
    const Settings rule = {
        {"window", {window}}, {"any_order", {"true"}}, {"tolerance", {"0.03"}}, {"key", {"key"}}};
    for (std::size_t cap = 500 << 10; cap < 2500 << 10; cap += cap / 16) {
      std::set<std::set<std::int64_t>> covers;
      try {
        for (const Question question : {kExplain, kCover})
          covers.insert(Reading(payments, question, rule, cap).cover());
      } catch (const Error& error) {
        EXPECT_STREQ(error.code(), sqlstate::kOutOfMemory);
        continue;
      }
      EXPECT_EQ(covers.size(), 1) << window << " " << cap;
      ++compared;
    }
  }
  EXPECT_GT(compared, 40);
}

// The ladder's step 0.1 allows a rise that the call itself does not.
TEST(Slices, VerticesKeepTheirToleranceAndAgreeWithTheCover) {
  const Payments payments = long_history(4);
  const Settings rule = {{"tolerance", {"0.1", "0"}}, {"window", {"40"}}};
  const auto describe = [&](std::size_t cap) {
    const std::set<std::int64_t> cover = Reading(payments, kCover, rule, cap).cover();
    Reading reading(payments, kVertices, rule, cap);
    std::vector<std::string> lines;
    const VertexReport report =
        ask_vertices(std::move(reading.input), reading.analysis, reading.context);
    for (const RingVertex& entry : report.rings.vertices) {
      EXPECT_EQ(entry.in_cover, cover.contains(reading.ids[entry.vertex]));
      lines.push_back(reading.ids.text(entry.vertex) + " " + std::to_string(entry.ring_rows) + " " +
                      entry.amount.value().text() + " " +
                      std::to_string(entry.tolerance.value_or(-1)));
    }
    return lines;
  };
  const std::vector<std::string> whole = describe(kNoCap);
  EXPECT_GT(whole.size(), 20);
  EXPECT_EQ(describe(kTightCap), whole);
}

TEST(Slices, SayWhatDoesNotFit) {
  const auto failure = [](const Payments& payments, const char* window, bool can_read_again) {
    try {
      Reading(payments, kCover, {{"window", {window}}}, kTightCap, can_read_again).cover();
    } catch (const Error& error) {
      EXPECT_STREQ(error.code(), sqlstate::kOutOfMemory);
      EXPECT_TRUE(std::string(error.what()).ends_with("hccc.max_memory is 700 kB"));
      return std::string(error.what());
    }
    return std::string();
  };
  Payments all_rings = long_history(5);
  for (Id i = 0; i < std::ssize(all_rings); ++i) {
    all_rings[i].source = i % 3;
    all_rings[i].target = (i + 1) % 3;
  }
  for (const bool can_read_again : {false, true}) {
    for (const Payments& payments : {long_history(5), shuffled(long_history(5))}) {
      const std::string message = failure(payments, "2000", can_read_again);
      EXPECT_TRUE(message.starts_with("the rows of two windows of \"2000\"")) << message;
    }
    const std::string message = failure(all_rings, "2", can_read_again);
    EXPECT_TRUE(message.starts_with("the rows that are on rings")) << message;
  }
}

}  // namespace
}  // namespace hccc::test
