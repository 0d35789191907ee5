#include "cli/sources/letter_case.hpp"

#include <gtest/gtest.h>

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
  EXPECT_FALSE(find_case_twins(ids, context));
  ids.intern("éLAN77");
  EXPECT_EQ(find_case_twins(ids, context), std::pair("Élan77"s, "éLAN77"s));
}

}  // namespace
}  // namespace hccc::cli
