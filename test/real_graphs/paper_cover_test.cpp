#include <gtest/gtest.h>

#include <algorithm>

#include "support/paper.hpp"
#include "support/referee.hpp"

namespace hccc::test {
namespace {

struct TopDownCase {
  const char* name;
  std::size_t id_order_size;
};

constexpr TopDownCase kTopDownCases[] = {{"wiki-Vote", 579},         {"as-caida20071105", 2040},
                                         {"p2p-Gnutella31", 208},    {"email-EuAll", 1447},
                                         {"soc-Slashdot0902", 9425}, {"web-NotreDame", 44961}};

class PaperAlgorithms : public testing::TestWithParam<TopDownCase> {
 protected:
  void SetUp() override {
    if (!data_folder()) GTEST_SKIP() << "no real graphs";
    loaded_.edges = read_real_graph(GetParam().name);
  }

  Loaded loaded_{{}};
};

TEST_P(PaperAlgorithms, TopDownGivesOneSetOfTheKnownSize) {
  const IdSet expected = loaded_.cover(one_pass({3, 5}, VertexOrder::kId));
  EXPECT_EQ(expected.size(), GetParam().id_order_size);
  for (const Algorithm algorithm : kTopDownAlgorithms) {
    EXPECT_EQ(loaded_.cover(request_for(algorithm, {3, 5}, VertexOrder::kId)), expected)
        << algorithm_name(algorithm);
  }
}

TEST_P(PaperAlgorithms, BurPlusAndDarcDvAreValidAndMinimal) {
  for (const Algorithm algorithm : {Algorithm::kBurPlus, Algorithm::kDarcDv}) {
    const Ruling ruling = referee(loaded_.edges, loaded_.cover(request_for(algorithm, {3, 5})), 5);
    EXPECT_TRUE(ruling.valid && ruling.all_needed) << algorithm_name(algorithm);
  }
}

TEST_P(PaperAlgorithms, TheEdgeCoverOfAutoIsValidAndNoLargerThanThatOfDarc) {
  const EdgeList cover = edge_cover_of(loaded_, request_for(Algorithm::kAuto, {3, 5}));
  EXPECT_LE(cover.size(), edge_cover_of(loaded_, request_for(Algorithm::kDarc, {3, 5})).size());
  std::erase_if(loaded_.edges,
                [&](const auto& edge) { return std::ranges::binary_search(cover, edge); });
  EXPECT_TRUE(loaded_.cover(one_pass({3, 5})).empty());
}

INSTANTIATE_TEST_SUITE_P(All, PaperAlgorithms, testing::ValuesIn(kTopDownCases));

}  // namespace
}  // namespace hccc::test
