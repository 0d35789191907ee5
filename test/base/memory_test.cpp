// A process's part of a total that several share.
#include "base/memory.hpp"

#include <gtest/gtest.h>

#include <random>
#include <thread>

#include "base/error.hpp"

namespace hccc::test {
namespace {

class SharedTotal : public testing::Test {
 protected:
  SharedTotal() { count_memory_in(&total_); }
  ~SharedTotal() override { count_memory_in(nullptr); }

  static constexpr std::size_t kOthers = 5 * kShareBytes;
  static constexpr std::size_t kLimit = 12 * kShareBytes;
  MemoryTotal total_{kOthers};
  MemoryScope scope_{kNoMemoryLimit, kLimit};
};

TEST_F(SharedTotal, ThreadsNeverPassItAndGiveAllBack) {
  std::atomic<int> refusals{0};
  const auto churn = [&](unsigned seed) {
    std::mt19937 random(seed);
    MemoryCharge charge;
    for (int i = 0; i < 3000; ++i) {
      try {
        charge.set(random() % kLimit >> random() % 8);
      } catch (const Error&) {
        ++refusals;
      }
      ASSERT_LE(total_, kLimit);
    }
  };
  {
    const std::jthread threads[] = {std::jthread(churn, 1), std::jthread(churn, 2),
                                    std::jthread(churn, 3)};
  }
  EXPECT_GT(refusals, 0);
  EXPECT_EQ(total_, kOthers);
}

TEST_F(SharedTotal, FollowsBlocksThatGrowShrinkAndFail) {
  Buffer<char> block(kShareBytes / 2);
  EXPECT_EQ(total_, kOthers);
  block.resize(6 * kShareBytes);
  EXPECT_EQ(total_, kOthers + 6 * kShareBytes);
  block.resize(2 * kShareBytes);
  inject_fault(1);
  EXPECT_THROW(block.resize(4 * kShareBytes), Error);
  EXPECT_EQ(total_, kOthers + 2 * kShareBytes);
}

TEST_F(SharedTotal, WhatOthersHoldIsNoReasonToMakeDoWithLess) {
  EXPECT_EQ(memory_available(), kLimit);
  EXPECT_THROW(MemoryCharge().set(kLimit + 1), OverMemoryCap);
  try {
    MemoryCharge().set(kLimit - kOthers + 1);
    ADD_FAILURE();
  } catch (const Error& error) {
    EXPECT_STREQ(error.code(), "53200");
    EXPECT_EQ(dynamic_cast<const OverMemoryCap*>(&error), nullptr);
  }
}

TEST_F(SharedTotal, WithoutItOnlySmallCallsRun) {
  count_memory_in(nullptr);
  EXPECT_NO_THROW(MemoryCharge().set(kShareBytes));
  EXPECT_THROW(MemoryCharge().set(kShareBytes + 1), Error);
}

}  // namespace
}  // namespace hccc::test
