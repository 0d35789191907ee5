// The oracle for leads. It tries every row for every hop, and scores each ring from the rows' own
// values by the formula in src/leads/README.md. Of the engine it takes only the walks, which are
// random, and which a test of their own checks.
#pragma once

#include "support/timed_rows.hpp"

namespace hccc::test {

struct WalkSample {
  // By length, from 5 on all in one.
  std::vector<double> closings;
  // Pairs of rows.
  std::vector<std::pair<std::size_t, std::size_t>> open_steps;
  double step_weight = 0;
};

struct LeadColumns {
  bool times = true;
  bool amounts = true;
  // Whether a row's group is its currency, of three. The oracle knows none.
  bool currencies = false;
};

using RowList = std::vector<std::size_t>;

struct OracleRing {
  // From the best start.
  RowList rows;
  double score;
};

class LeadOracle {
 public:
  // Times demand an order only if the rule is strict.
  LeadOracle(Payments payments, RingRule rule, LeadColumns columns, const WalkSample& walks);

  // Of these rows with this start. Unset unless they make a simple cycle that meets the rule.
  std::optional<double> score(const RowList& rows) const;
  // Each set of rows once, by falling score.
  std::vector<OracleRing> all_rings() const;
  // Whether a lead of these rows keeps the ring from being another.
  bool overlap(const RowList& ring, const RowList& lead) const;
  bool is_ring(const RowList& rows) const;

 private:
  using Account = std::pair<VertexId, Id>;
  // By row, the ranks below its value and the rows that share it.
  struct Column {
    std::vector<std::pair<int, int>> ranks;
    std::vector<double> share_at_power;

    int distance(std::size_t from, std::size_t to) const;
    bool goes_back(std::size_t from, std::size_t to) const;
    double share(std::size_t from, std::size_t to) const;
  };

  Account source(std::size_t row) const;
  Account target(std::size_t row) const;
  Column ranked(const std::function<std::int64_t(const Payment&)>& key,
                const WalkSample& walks) const;
  void count_choices();
  double chance_of(const RowList& rows) const;
  double size_share(const RowList& rows) const;
  double returns_as_rare(const RowList& rows) const;
  double rows_on_pair(std::size_t row) const;
  void extend(RowList& path, std::vector<OracleRing>& rings) const;

  Payments payments_;
  RingRule rule_;
  std::vector<double> closings_;
  // All but self-loops.
  RowList rows_;
  Column times_;
  Column amounts_;
  std::vector<double> choices_;
};

}  // namespace hccc::test
