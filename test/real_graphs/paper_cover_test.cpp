#include <gtest/gtest.h>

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

class PaperAlgorithms : public testing::TestWithParam<TopDownCase> {};

// One test a graph, because reading it takes longer than most of the algorithms.
TEST_P(PaperAlgorithms, GiveTheKnownSizesAndValidCovers) {
  if (!data_folder()) GTEST_SKIP() << "no real graphs";
  Loaded loaded(read_real_graph(GetParam().name));
  const IdSet top_down = loaded.cover(one_pass({3, 5}, VertexOrder::kId));
  EXPECT_EQ(top_down.size(), GetParam().id_order_size);
  for (const Algorithm algorithm : kTopDownAlgorithms) {
    EXPECT_EQ(loaded.cover(settings_for(algorithm, {3, 5}, VertexOrder::kId)), top_down)
        << algorithm_name(algorithm);
  }
  for (const Algorithm algorithm : {Algorithm::kBurPlus, Algorithm::kDarcDv}) {
    const Ruling ruling = referee(loaded.edges, loaded.cover(settings_for(algorithm, {3, 5})), 5);
    EXPECT_TRUE(ruling.valid && ruling.all_needed) << algorithm_name(algorithm);
  }

  const EdgeList cut = edge_cover_of(loaded, settings_for(Algorithm::kAuto, {3, 5}));
  EXPECT_LE(cut.size(), edge_cover_of(loaded, settings_for(Algorithm::kDarc, {3, 5})).size());
  loaded.edges = without(std::move(loaded.edges), cut);
  EXPECT_TRUE(loaded.cover(one_pass({3, 5})).empty());
}

INSTANTIATE_TEST_SUITE_P(All, PaperAlgorithms, testing::ValuesIn(kTopDownCases));

}  // namespace
}  // namespace hccc::test
