// Gathers rows, given as text, into the engine's input. Ids are ordered as the extension orders
// them, which makes the covers equal: integers by value, and anything else by its bytes.
#pragma once

#include <deque>

#include "api/cost_list.hpp"
#include "api/intake.hpp"
#include "api/staged_ids.hpp"
#include "cli/base/command_line.hpp"
#include "cli/base/results.hpp"
#include "files/table/table_file.hpp"
#include "graph/tuple_ids.hpp"

namespace hccc::cli {

// For an id of --through that no row has.
Notice unknown_id(std::string_view id);

// The text of an id that a source passes as a number. Null where ids are their own text.
using IdSpelling = std::function<std::string_view(std::string_view id)>;

// Of one column of `per`.
struct GroupShape {
  // If so, its values are in the order of integers, if all are spelt as a bigint would be.
  bool may_be_integers = true;
  IdSpelling spelling = {};
};

// What a source knows of its columns before the first row.
struct GraphShape {
  // If so, ids stay integers until one is not spelt as a bigint would be.
  bool integer_ids = true;
  IdSpelling spelling;
  // Dates and timestamps are seconds since 1970.
  ColumnKinds kinds;
  bool times_have_zones = false;
  IntervalParser parse_interval;
  // The order of ids that are text, if it is not that of their bytes.
  std::function<bool(std::string_view, std::string_view)> id_less;
  std::vector<GroupShape> per;
};

// The values of one column of `per`, in the order that the server gives them.
class GroupIds final : public IdSpace {
 public:
  GroupIds(const GroupShape& shape, Context& context)
      : context_(&context),
        texts_(context),
        are_integers_(shape.may_be_integers),
        spelling_(shape.spelling) {}

  VertexId intern(std::string_view text);
  VertexId size() const override { return texts_.size(); }
  void sort(std::span<VertexId> groups) const override;
  std::string text(VertexId group) const override {
    return std::string(spelling_ ? spelling_(texts_[group]) : texts_[group]);
  }

 private:
  Context* context_;
  StringIds texts_;
  bool are_integers_;
  IdSpelling spelling_;
};

class LocalGraph final : public IdSpace {
 public:
  LocalGraph(Analysis analysis, GraphShape shape, Context& context);

  const Analysis& analysis() const { return analysis_; }
  const GraphShape& shape() const { return shape_; }
  // Says which values add_row needs, and how many rows it skipped.
  const Intake& intake() const { return intake_; }
  // Skips, and counts, a row that lacks something. Returns whether it took it. `per` stands in for
  // the values' group, and the ends for those of `booked`.
  bool add_row(std::string_view source, std::string_view target, RowValues& values,
               BookedValues& booked, Values per);
  // For a row with an empty list. Skips it if the id is missing.
  void add_vertex(std::string_view id);
  // Follows the last row. The intake, once it has the ends of every row.
  Intake& settled_intake() {
    intern_staged();
    return intake_;
  }

  // Follows the last row. Null if the ids are integers.
  const StringIds* text_ids() {
    intern_staged();
    return integers_ ? nullptr : &strings_.table();
  }

  // These follow the last row. A missing cost is an error.
  void add_cost(std::string_view id, std::string_view cost);
  // Gives a notice if it is one of --through, and no row has it.
  void add_through(std::string_view id);
  Input finish();

  // One for each add_through, in order. kNoVertex for an id that no row has.
  const Vector<VertexId>& through() const { return through_; }
  std::vector<HopText> hops(const Ring& ring) const;
  // The `per` value of a ledger's group, after finish().
  std::string group_text(VertexId group) const { return groups_.text(groups_in_order_[group]); }

  VertexId size() const override { return space().size(); }
  void sort(std::span<VertexId> vertices) const override;
  std::string text(VertexId v) const override {
    return shape_.spelling ? std::string(spelt(space().text(v))) : space().text(v);
  }

 private:
  const IdSpace& space() const;
  std::string_view spelt(std::string_view id) const {
    return shape_.spelling ? shape_.spelling(id) : id;
  }
  void switch_to_text();
  void intern_staged();
  std::optional<VertexId> group_of(Values per);
  VertexId find(std::string_view id);
  std::string time_text(const Decimal& time) const;

  GraphShape shape_;
  Analysis analysis_;
  Context* context_;
  std::optional<StagedIntegers> integers_;
  StagedStrings strings_;
  Vector<VertexId> ends_;
  std::deque<GroupIds> per_values_;
  TupleIds groups_;
  std::vector<VertexId> group_parts_;
  Vector<VertexId> groups_in_order_;
  std::optional<CostList> costs_;
  Vector<VertexId> through_;
  Intake intake_;
};

}  // namespace hccc::cli
