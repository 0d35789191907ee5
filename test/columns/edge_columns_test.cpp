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
      {"nameOrig,newbalanceOrig,nameDest,newbalanceDest", "nameOrig>nameDest"}};
  for (const auto& [header, pick] : cases) EXPECT_EQ(pick_of(header), pick);
}

TEST(EdgeColumnChoice, FurtherPairsChangeNoPickButAreNamed) {
  EXPECT_EQ(pick_of("borrower,lender"), "borrower>lender");
  EXPECT_EQ(pick_of("lender,borrower,msg_from,msg_to"),
            "msg_from>msg_to If so, use lender>borrower.");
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

TEST(EdgeColumnChoice, TakesThePartiesOfCommonExports) {
  const std::pair<std::string, std::string> cases[] = {
      {"Txhash,Blockno,DateTime (UTC),From,From_Nametag,To,To_Nametag,Amount,Value (USD)",
       "From>To"},
      {"From,From_label,To,To_label", "From>To"},
      {"fromAddress,fromLabel,fromIsContract,toAddress,toLabel,toIsContract,unitValue",
       "fromAddress>toAddress"},
      {"hash,nonce,from_address,to_address,value,gas,gas_price", "from_address>to_address"},
      {"Account,Destination,Source,SourceTag,DestinationTag", "Source>Destination"},
      {"Time,Sender_account,Receiver_account,Amount,Sender_bank_location,Receiver_bank_location",
       "Sender_account>Receiver_account"},
      {"payer_country,payee_country,payer_id,payee_id,payer_risk,payee_risk", "payer_id>payee_id"},
      {"Debtor IBAN,Debtor Country,Creditor IBAN,Creditor Country", "Debtor IBAN>Creditor IBAN"},
      {"from_account,to_account,from_currency,to_currency,from_amount,to_amount",
       "from_account>to_account"},
      {"sender_name,sender_city,receiver_name,receiver_city", "sender_name>receiver_name"},
      {"src_ip,src_port,dst_ip,dst_port,bytes", "src_ip>dst_ip"},
      {"ORIGIN,ORIGIN_CITY_NAME,ORIGIN_STATE,DEST,DEST_CITY_NAME,DEST_STATE", "ORIGIN>DEST"},
      {"tran_id,orig_acct,bene_acct,tx_type,base_amt", "orig_acct>bene_acct"},
      {"Date,From,To,Debit,Credit", "From>To"},
      {"from_account,to_account,from_cost_center,to_cost_center", "from_account>to_account"},
      {"from_cost_center,to_cost_center,amount", "from_cost_center>to_cost_center"},
      {"source_balance_account,target_balance_account,n",
       "source_balance_account>target_balance_account"},
      {"from_country,to_country,volume", "from_country>to_country"},
      {"from_currency,to_currency,from_amount,to_amount", "from_currency>to_currency"},
      {"from_rating,to_rating,year", "from_rating>to_rating"},
      {"from_value,to_value,field", "from_value>to_value"},
      {"from_id,from_name,to_id,to_name", "from_id>to_id If so, use from_name>to_name."},
      {"from,from_label,to,to_label,seller,buyer", "from>to If so, use seller>buyer."},
      {"origin_country,destination_country,exporter,importer",
       "exporter>importer If so, use origin_country>destination_country."}};
  for (const auto& [header, pick] : cases) EXPECT_EQ(pick_of(header), pick);
  EXPECT_EQ(pick_of("from,from_label,to,to_label", {}, {"from_label"}), "from_label>to_label");
}

TEST(EdgeColumnChoice, AsksWhereNoPairIsSurelyTheParties) {
  const std::pair<std::string, std::string> cases[] = {
      {"from_iso,from_bank_country,from_bank,to_iso,to_bank_country,to_bank,from_bank_id,to_bank_"
       "id",
       "from_bank>to_bank."},
      {"from_token,to_token,from_amount,to_amount,maker,taker", "from_token>to_token."},
      {"sender_id,sender_type,receiver_id,receiver_type",
       R"(sender_id>receiver_id. If the ids need "sender_type" and "receiver_type" too, use )"
       "sender_id+sender_type>receiver_id+receiver_type."}};
  for (const auto& [header, hint] : cases)
    EXPECT_EQ(pick_of(header), "42702 Name them, as in " + hint);
  EXPECT_TRUE(pick_of("DebtorName,DebtorIBAN,DebtorBIC,CreditorName,CreditorIBAN,CreditorBIC")
                  .starts_with("42702 Name them, as in DebtorIBAN>CreditorIBAN."));
  EXPECT_TRUE(pick_of("from_city,to_city,from_size,to_size").starts_with("42702"));
}

TEST(EdgeColumnChoice, ValuesDecideBetweenEqualNames) {
  ColumnFacts facts;
  facts.has_values = [](std::size_t column) { return column > 1; };
  EXPECT_TRUE(pick_of("from_id,to_id,from_iban,to_iban", facts).starts_with("from_iban>to_iban"));
  facts = {};
  facts.overlap = [](std::size_t column, std::size_t /*other*/) { return column > 1 ? 0.5 : 0; };
  EXPECT_EQ(pick_of("from_id,to_id,from_name,to_name", facts),
            "42702 Name them, as in from_name>to_name.");
}

TEST(EdgeColumnChoice, NeitherTakesNorOffersAmounts) {
  EXPECT_EQ(pick_of("from_amount,to_amount,maker,taker"), "maker>taker");
  for (const char* header :
       {"from_amount,to_amount", "shop,total", "debit,credit", "date,from_usd,to_usd",
        "date,Balance (from),Balance (to)", "Date,Text,Debit,Credit,Balance",
        "date,Debit (EUR),Credit (EUR)", "date,debitamount,creditamount", "date,value,volume"}) {
    EXPECT_TRUE(pick_of(header).starts_with("42703 No two columns")) << header;
  }
  ColumnFacts fractions;
  fractions.could_be_id = [](std::size_t column) { return column > 1; };
  for (const char* header : {"from_value,to_value,n", "debit,credit,amount"})
    EXPECT_TRUE(pick_of(header, fractions).starts_with("42703 No two columns")) << header;
  EXPECT_EQ(pick_of("from,to,n", fractions), "from>to");
  EXPECT_EQ(pick_of("n,debit,credit", {}, {"debit"}, {"credit"}), "debit>credit");
}

TEST(EdgeColumnChoice, RefusesJournalLines) {
  const auto is_journal = [](const char* header) {
    return pick_of(header).starts_with("42703 Pair the credit and debit lines");
  };
  for (const char* header :
       {"voucher,day,account,debit,credit", "Date,Journal Entry,Account,Partner,Label,Debit,Credit",
        "JE_HEADER_ID,CODE_COMBINATION_ID,ENTERED_DR,ENTERED_CR,ACCOUNTED_DR,ACCOUNTED_CR",
        "Date,Transaction Type,Num,Name,Account,Debit,Credit,Amount",
        "JournalNumber,AccountCode,AccountName,NetAmount", "BUKRS,BELNR,HKONT,SHKZG,DMBTR",
        "Document,G/L Account,Debit/Credit,Amount", "Beleg,Konto,Soll,Haben",
        "doc,gl_account,debit_credit_indicator,amount",
        "Entry No.,G/L Account No.,Debit Amount,Credit Amount"}) {
    EXPECT_TRUE(is_journal(header)) << header << ": " << pick_of(header);
  }
  for (const char* header :
       {"Date,Account,Counterparty,Debit,Credit", "entry,account,offset_account,debit,credit",
        "entry,account,account_2,amount", "entry_date,account,shop,amount",
        "journal,account,seller,buyer,amount", "id,parent_id,account,debit,credit"}) {
    EXPECT_FALSE(is_journal(header)) << header;
  }
}

TEST(EdgeColumnChoice, OffersDebitAndCreditAccountsBothWays) {
  const auto both_ways = [](const std::string& debit, const std::string& credit) {
    return debit + ">" + credit + " for a payment file, or " + credit + ">" + debit +
           " for a general ledger.";
  };
  for (const auto& [debit, credit] : {std::pair<std::string, std::string>("dr_acct", "cr_acct"),
                                      {"Debit GL", "Credit GL"},
                                      {"debit", "credit"}}) {
    const std::string header = "amount," + credit + "," + debit;
    EXPECT_EQ(pick_of(header),
              "42702 Name the source and the target, as in " + both_ways(debit, credit));
    EXPECT_EQ(pick_of(header, {}, {debit}), debit + ">" + credit);
    EXPECT_EQ(pick_of(header, {}, {credit}), credit + ">" + debit);
    EXPECT_EQ(pick_of(header + ",src,dst"), "src>dst If so, use " + both_ways(debit, credit));
  }
  EXPECT_TRUE(pick_of("ledger,debit account,credit account,debit amount,credit amount")
                  .ends_with(both_ways("debit account", "credit account")));
}

TEST(EdgeColumnChoice, ChecksIdsOfSeveralColumns) {
  EXPECT_EQ(pick_of("a,b,c", {}, {"a", "b"}, {"a", "c"}), "b>c");
  for (const ColumnNames& target : {ColumnNames{}, {"c"}, {"a", "b"}, {"c", "c"}}) {
    EXPECT_TRUE(pick_of("a,b,c", {}, {"a", "b"}, target).starts_with("22023"));
  }
}

}  // namespace
}  // namespace hccc
