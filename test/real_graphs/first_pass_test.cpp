#include <gtest/gtest.h>

#include "support/referee.hpp"

namespace hccc::test {
namespace {

struct PaperGraph {
  const char* name;
  std::size_t id_order_size;
  std::size_t degree_order_size;
};

class PaperGraphs : public testing::TestWithParam<PaperGraph> {};

TEST_P(PaperGraphs, FirstPassHasTheKnownSizesAndIsValidAndMinimal) {
  if (!data_folder()) GTEST_SKIP() << "no real graphs";
  Loaded loaded(read_real_graph(GetParam().name));
  EXPECT_EQ(loaded.cover(one_pass({3, 5}, VertexOrder::kId)).size(), GetParam().id_order_size);
  EXPECT_LE(loaded.cover(one_pass({3, 5})).size(), GetParam().degree_order_size);
  for (std::uint32_t k = 3; k <= 7; ++k) {
    const Ruling ruling = referee(loaded.edges, loaded.cover(one_pass({3, k})), k);
    EXPECT_TRUE(ruling.valid) << k;
    EXPECT_TRUE(ruling.all_needed) << k;
  }
}

INSTANTIATE_TEST_SUITE_P(All, PaperGraphs,
                         testing::Values(PaperGraph{"wiki-Vote", 579, 458},
                                         PaperGraph{"as-caida20071105", 2040, 611},
                                         PaperGraph{"p2p-Gnutella31", 208, 197},
                                         PaperGraph{"email-EuAll", 1447, 607},
                                         PaperGraph{"soc-Slashdot0902", 9425, 6000},
                                         PaperGraph{"web-NotreDame", 44961, 23541}));

}  // namespace
}  // namespace hccc::test
