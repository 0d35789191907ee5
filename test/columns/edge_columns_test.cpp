// Which columns are taken for an edge's ends, and what the user is told about it.
#include "columns/edge_columns.hpp"

#include <gtest/gtest.h>

#include <sstream>

#include "base/error.hpp"

namespace hccc {
namespace {

ColumnNames split_names(const std::string& header) {
  ColumnNames names;
  std::istringstream stream(header);
  for (std::string name; std::getline(stream, name, ',');) names.push_back(name);
  return names;
}

std::string spell_ends(const ColumnNames& source, const ColumnNames& target) {
  std::string text;
  for (const std::string& name : source) text += (text.empty() ? "" : "+") + name;
  for (const std::string& name : target) text += (&name == target.data() ? ">" : "+") + name;
  return text;
}

// The pick and the hint of each notice, or else the error's code and hint.
std::string pick_of(const std::string& header, ColumnFacts facts = {},
                    const ColumnNames& source = {}, const ColumnNames& target = {}) {
  const ColumnNames names = split_names(header);
  facts.names = names;
  facts.example = spell_ends;
  try {
    const IdColumns ids = choose_id_columns(facts, source, target);
    std::string text = names[ids.source.back()] + ">" + names[ids.target.back()];
    for (const Notice& notice : ids.notices) text += " " + notice.hint;
    return text;
  } catch (const Error& error) {
    return error.code() + (" " + error.hint());
  }
}

TEST(EdgeColumnChoice, KnowsTradesLoansOwnersAndDependencies) {
  const std::pair<std::string, std::string> cases[] = {
      {"lot,buyer,seller", "seller>buyer"},
      {"n,SellerID,BuyerID", "SellerID>BuyerID"},
      {"lender_lei,borrower_lei,due", "lender_lei>borrower_lei"},
      {"Owner,Owned,Stake", "Owner>Owned"},
      {"package,version,depends_on", "package>depends_on"},
      {"debit account,credit account,debit amount,credit amount", "debit account>credit account"},
      {"nameOrig,newbalanceOrig,nameDest,newbalanceDest", "nameOrig>nameDest"}};
  for (const auto& [header, pick] : cases) EXPECT_EQ(pick_of(header), pick);
}

TEST(EdgeColumnChoice, FurtherPairsChangeNoPickButAreNamed) {
  EXPECT_EQ(pick_of("borrower,lender"), "borrower>lender");
  EXPECT_EQ(pick_of("lender,borrower,msg_from,msg_to"),
            "msg_from>msg_to If so, use lender>borrower.");
  EXPECT_EQ(pick_of("from_amount,to_amount,maker,taker"),
            "from_amount>to_amount If so, use maker>taker.");
  EXPECT_EQ(pick_of("src,dst,seller_fee,buyer_fee,valid_from,valid_to"), "src>dst");
  EXPECT_EQ(pick_of("lender,borrower,src,dst", {}, {"src"}, {"dst"}), "src>dst");
}

TEST(EdgeColumnChoice, NamesColumnsThatQualifyTheId) {
  EXPECT_EQ(pick_of("from_branch,no,to_branch,no_2"),
            "from_branch>to_branch If so, use from_branch+no>to_branch+no_2.");
  EXPECT_EQ(pick_of("bank,payer,other_bank,payee"),
            "payer>payee If so, use bank+payer>other_bank+payee.");
  EXPECT_EQ(pick_of("src,dst,x,iban,iban.1"), "src>dst If so, use src+iban>dst+iban.1.");
  EXPECT_EQ(pick_of("src_bic,dst_bic,src,dst"),
            "42702 Name them, as in src>dst. If the ids need \"src_bic\" and \"dst_bic\" too, use "
            "src_bic+src>dst_bic+dst.");
}

TEST(EdgeColumnChoice, HintsOfferOnlyIdsThatShareValues) {
  EXPECT_EQ(pick_of("id,amount,giver,getter"), "42703 Name them, as in giver>getter.");
  ColumnFacts facts;
  facts.could_be_id = [](std::size_t column) { return column != 0; };
  EXPECT_EQ(pick_of("a,b,c,d", facts), "42703 Name them, as in b>c.");
  facts.overlap = [](std::size_t a, std::size_t b) { return a + b == 4 ? 0.5 : 0; };
  EXPECT_EQ(pick_of("a,b,c,d", facts), "42703 Name them, as in b>d.");
  EXPECT_EQ(pick_of("a,b,c,d", facts, {}, {"b"}), "42703 Name them, as in d>b.");
  EXPECT_EQ(pick_of("from,to,seller,buyer", facts), "from>to");
  EXPECT_EQ(pick_of("a,b,c", facts),
            "42703 No two columns seem to hold the same ids. If two do, name them, as in A>B.");

  const ColumnNames names = split_names("a,b,c,d");
  facts.names = names;
  facts.example = spell_ends;
  const Notice notice = no_shared_value(facts, {{1}, {2}});
  EXPECT_EQ(notice.message,
            "source \"b\" and target \"c\" share no value, so there can be no cycle");
  EXPECT_TRUE(notice.hint.ends_with("b>d.")) << notice.hint;
}

TEST(EdgeColumnChoice, NamesALoosePairBesideThePick) {
  EXPECT_EQ(pick_of("OuterFrom,OuterTo,From,CallTo"), "OuterFrom>OuterTo If so, use From>CallTo.");
  EXPECT_EQ(pick_of("from,from_label,to,to_date,to_note"), "from>to");
  EXPECT_EQ(pick_of("n,a,sender,receiver_iban"), "42703 Name them, as in sender>receiver_iban.");
}

TEST(EdgeColumnChoice, KnowsGraphExportsAndParentsAsALastResort) {
  const std::pair<std::string, std::string> cases[] = {
      {":TYPE,:END_ID,:START_ID", ":START_ID>:END_ID"},
      {"a:START_ID(P),b:END_ID(P),n", "a:START_ID(P)>b:END_ID(P)"},
      {"start_id,end_id,type", "start_id>end_id"},
      {"~id,~from,~to,~label", "~from>~to"},
      {"~from,~to,maker,taker", "maker>taker If so, use ~from>~to."},
      {"id,parent_id,src,dst", "src>dst"},
      {"parent_id,id", "parent_id>id"}};
  for (const auto& [header, pick] : cases) EXPECT_EQ(pick_of(header), pick);
  EXPECT_TRUE(pick_of("parentId,name,id").starts_with("id>parentId If other columns"));
  EXPECT_TRUE(pick_of("part_id,n,parent_part_id").starts_with("part_id>parent_part_id "));
  for (const char* header : {":START_ID(P),:END_ID(Q),n", "id,parent_id,sender,receiver_iban"}) {
    EXPECT_TRUE(pick_of(header).starts_with("42703")) << header;
  }
}

TEST(EdgeColumnChoice, FollowsForeignKeys) {
  const auto with_keys = [](const std::vector<ForeignKey>& keys) {
    ColumnFacts facts;
    facts.foreign_keys = [keys] { return keys; };
    return facts;
  };
  EXPECT_TRUE(
      pick_of("code,a_id,b_id", with_keys({{{1}, {}}, {{2}, {0}}})).starts_with("code>b_id "));
  EXPECT_TRUE(pick_of("firm,no,up", with_keys({{{0, 2}, {0, 1}}})).ends_with("firm+no>firm+up."));
  EXPECT_EQ(pick_of("id,undoes,src,dst", with_keys({{{1}, {0}}})), "src>dst");
  EXPECT_EQ(pick_of("id,mother,father", with_keys({{{2}, {0}}, {{1}, {0}}})),
            "42703 Name them, as in id>mother.");
  EXPECT_TRUE(pick_of("id,parent_id,n", with_keys({{{1}, {}}})).ends_with("id>n."));
}

TEST(EdgeColumnChoice, HintsOfferNoFlagsAndNoIdsOfTwoKinds) {
  EXPECT_EQ(pick_of("id,team_id,supervisor_id,site_id"),
            "42703 Name them, as in id>supervisor_id.");
  EXPECT_EQ(pick_of("is_late,is_void,a,b"), "42703 Name them, as in a>b.");
}

TEST(EdgeColumnChoice, ChecksIdsOfSeveralColumns) {
  EXPECT_EQ(pick_of("a,b,c", {}, {"a", "b"}, {"a", "c"}), "b>c");
  for (const ColumnNames& target : {ColumnNames{}, {"c"}, {"a", "b"}, {"c", "c"}}) {
    EXPECT_TRUE(pick_of("a,b,c", {}, {"a", "b"}, target).starts_with("22023"));
  }
}

}  // namespace
}  // namespace hccc
