#include "cli/sources/id_twins.hpp"

#include <gtest/gtest.h>

#include "files/values/id_spelling.hpp"

namespace hccc::cli {
namespace {

using namespace std::string_literals;

TEST(LetterCase, FoldsInEveryAlphabet) {
  std::string folded;
  fold_case("0xAB ÄÖ ΟΔΟΣ οδος Ж € \U00010400", folded);
  EXPECT_EQ(folded, "0xab äö οδοσ οδοσ ж € \U00010428");
  Context context;
  StringIds ids(context);
  for (int i = 0; i < 5000; ++i) ids.intern("Élan" + std::to_string(i));
  EXPECT_FALSE(find_twins(ids, fold_case, context));
  ids.intern("éLAN77");
  EXPECT_EQ(find_twins(ids, fold_case, context), std::pair("Élan77"s, "éLAN77"s));
}

TEST(IdTwins, DifferInPaddingOrInLeadingZeros) {
  Context context;
  StringIds ids(context);
  for (const char* id : {"0", "0x7", "x7", "070", "7", "k 1", " k2"}) ids.intern(id);
  EXPECT_FALSE(find_twins(ids, drop_padding, context));
  EXPECT_FALSE(find_twins(ids, drop_leading_zeros, context));
  ids.intern("k2\t");
  ids.intern("0070");
  EXPECT_EQ(find_twins(ids, drop_padding, context), std::pair(" k2"s, "k2\t"s));
  EXPECT_EQ(find_twins(ids, drop_leading_zeros, context), std::pair("070"s, "0070"s));
}

}  // namespace
}  // namespace hccc::cli
