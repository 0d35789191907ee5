// hccc_store.solve: one run of a tracked cover. It touches a user's objects only as the
// definition's owner.
#include <cmath>
#include <sstream>

#include "postgres/ids/id_array.hpp"
#include "postgres/input/edge_table.hpp"
#include "postgres/output/summary.hpp"
#include "postgres/server/datums.hpp"
#include "postgres/tracking/definition_run.hpp"
#include "postgres/tracking/fingerprint.hpp"
#include "postgres/tracking/run_as.hpp"

namespace hccc::pg {
namespace {

constexpr std::size_t kMemberColumns = 5;
using RunRow = std::array<Field, kMemberColumns + std::tuple_size_v<Summary>>;

// While it lives, errors about a bad value get this hint in place of the one for ids that were
// given.
class StoredIdsHint {
 public:
  StoredIdsHint() { error_context_stack = &callback_; }
  ~StoredIdsHint() { error_context_stack = callback_.previous; }

 private:
  static void add(void* /*argument*/) {
    if (ERRCODE_TO_CATEGORY(geterrcode()) != ERRCODE_DATA_EXCEPTION) return;
    errhint(
        "The stored ids do not fit the type that the columns have now. Refresh once with "
        "fresh => true.");
  }

  ErrorContextCallback callback_{error_context_stack, add, nullptr};
};

// The cover of the run before.
class StoredCover {
 public:
  explicit StoredCover(const Arguments& arguments) {
    if (!arguments.datum("previous")) return;
    texts_.emplace(arguments, "previous");
    const std::span cycles = numbers<std::uint64_t>(arguments.datum("previous_cycles"));
    const std::span reach = numbers<float>(arguments.datum("previous_reach"));
    for (std::size_t i = 0; i < std::min(cycles.size(), reach.size()); ++i)
      estimates_.push_back({cycles[i], reach[i]});
  }

  void find_in(const IdColumn& ids) {
    if (!texts_) return;
    const StoredIdsHint hint;
    vertices_ = texts_->find_in(ids);
    position_plus_one_ = Buffer<VertexId>(ids.space().size());
    for (VertexId i = 0; i < vertices_.size(); ++i) {
      if (vertices_[i] != kNoVertex) position_plus_one_[vertices_[i]] = i + 1;
    }
  }
  Precedent precedent() const {
    if (estimates_.size() != vertices_.size()) return {vertices_};
    return {vertices_, estimates_};
  }

  // Equal ids may be spelt differently, as 1.0 and 1.00 are. A vertex that stays keeps its text.
  Field text_of(VertexId v) const {
    if (!texts_ || position_plus_one_[v] == 0) return std::nullopt;
    return (*texts_)[position_plus_one_[v] - 1];
  }

 private:
  template <class Number>
  static std::span<const Number> numbers(std::optional<Datum> given) {
    if (!given) return {};
    return server([&] {
      ArrayType* array = DatumGetArrayTypeP(*given);
      const int count = ARR_HASNULL(array) ? 0 : ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array));
      return std::span(reinterpret_cast<const Number*>(ARR_DATA_PTR(array)), count);
    });
  }

  std::optional<IdArray> texts_;
  Vector<Precedent::Estimate> estimates_;
  Vector<VertexId> vertices_;
  Buffer<VertexId> position_plus_one_;
};

// A member's reach stands in the column of the cover's cost.
constexpr std::size_t kReachColumn = kMemberColumns + 4;

// The fingerprint, the notes and the detected options stand in the column of the witness.
RunRow summary_row(const Summary& summary, const std::string& fingerprint, const DefinitionRun& run,
                   const EdgeTable& table) {
  RunRow row;
  row[kMemberColumns - 1] = array_datum(
      std::array{text_datum(fingerprint), text_datum(run.notes()), text_datum(run.detected(table))},
      TEXTOID);
  std::ranges::copy(summary, row.begin() + kMemberColumns);
  return row;
}

// Only the times and the memory, which are the last columns.
Summary summary_of_reading(const SqlCall& call, Clock::time_point start) {
  constexpr std::size_t kMeasuredColumns = 4;
  Summary summary = summary_fields(call, {.load_ms = milliseconds_since(start)});
  std::fill(summary.begin(), summary.end() - kMeasuredColumns, std::nullopt);
  return summary;
}

void solve_tracked(FunctionCallInfo fcinfo) {
  const Clock::time_point start = Clock::now();
  SqlCall call(fcinfo, kRefresh);
  DefinitionRun run(call);
  EdgeTable table(call);
  refuse_temporary_relations();
  const IdWriter writer(table.ids(), TEXTOID);
  ResultSet result(fcinfo);

  StoredCover stored(call.arguments);
  // The SQL of 1.0.0 passes neither a definition nor a fingerprint, and so always solves.
  Fingerprint hasher(call.arguments.text("definition").value_or(""), table);
  // On a large graph, the figures of the last search follow the fingerprint.
  const std::string last = call.arguments.text("last_fingerprint").value_or("");
  std::string fingerprint;
  bool is_unchanged = false;
  ReadHooks hooks;
  hooks.watch = [&](const Datum* values, const bool* nulls) { hasher.add_row(values, nulls); };
  hooks.restart = [&] { hasher.forget_rows(); };
  hooks.look_up = [&] {
    fingerprint = hasher.finish(table);
    is_unchanged = last.starts_with(fingerprint);
    if (!is_unchanged) stored.find_in(table.ids());
  };
  table.read(hooks);
  run.refuse_empty_selection(table);
  if (is_unchanged) {
    result.add([&] { return summary_row(summary_of_reading(call, start), last, run, table); });
    return;
  }

  Precedent precedent = stored.precedent();
  std::istringstream figures(last.substr(std::min(last.size(), fingerprint.size())));
  if (Precedent::Search search; figures >> search.lower_bound >> search.later_changes)
    precedent.last_search = search;
  const CoverSummary summary = ask_refresh(
      table.finish(), precedent, call.analysis, call.context, [&](const Evidence& evidence) {
        result.add([&] {
          const Field text = stored.text_of(evidence.vertex);
          RunRow row{text ? *text : writer.id(evidence.vertex), bigint(evidence.rank),
                     bigint(evidence.cycles), BoolGetDatum(evidence.cycles_exact),
                     writer.array(evidence.witness.vertices)};
          if (evidence.reach > 0) row[kReachColumn] = Float8GetDatum(evidence.reach);
          return row;
        });
      });
  if (const auto& search = precedent.last_search) {
    fingerprint += " " + std::to_string(std::llround(search->lower_bound)) + " " +
                   std::to_string(search->later_changes);
  }
  result.add([&] { return summary_row(summary_fields(call, summary), fingerprint, run, table); });
}

}  // namespace

HCCC_FUNCTION(hccc_solve_tracked) {
  run_as_definition_owner(fcinfo, [&] { solve_tracked(fcinfo); });
  return 0;
}

}  // namespace hccc::pg
