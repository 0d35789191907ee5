// hccc_store.solve: one run of a tracked cover. This is the only place where a stored definition
// touches a user's objects, and it does so as the definition's owner.
#include "postgres/functions/cover_functions.hpp"
#include "postgres/input/id_array.hpp"
#include "postgres/tracking/run_as.hpp"

namespace hccc::pg {
namespace {

constexpr std::size_t kMemberColumns = 5;
using RunRow = std::array<Field, kMemberColumns + std::tuple_size_v<Summary>>;

// The cover of the run before.
class StoredCover {
 public:
  explicit StoredCover(const Arguments& arguments) {
    if (arguments.datum("previous")) texts_.emplace(arguments, "previous");
  }

  void find_in(const IdColumn& ids) {
    if (!texts_) return;
    server([&] { vertices_ = texts_->find_in(ids); },
           "The stored ids do not fit the type that the columns have now. Refresh once with "
           "fresh => true.");
    position_plus_one_ = Buffer<VertexId>(ids.space().size());
    for (VertexId i = 0; i < vertices_.size(); ++i) {
      if (vertices_[i] != kNoVertex) position_plus_one_[vertices_[i]] = i + 1;
    }
  }
  std::span<const VertexId> vertices() const { return vertices_; }

  // Equal ids may be spelt differently, as 1.0 and 1.00 are. A vertex that stays keeps its text.
  Field text_of(VertexId v) const {
    if (!texts_ || position_plus_one_[v] == 0) return std::nullopt;
    return (*texts_)[position_plus_one_[v] - 1];
  }

 private:
  std::optional<IdArray> texts_;
  Vector<VertexId> vertices_;
  Buffer<VertexId> position_plus_one_;
};

// A hint that shows a call must show the one that the user can make.
EdgeTable open_edges(Call& call) {
  try {
    return EdgeTable(call);
  } catch (const Error& error) {
    std::string hint = error.hint();
    const std::string internal = call.arguments.function_name() + "(";
    if (const std::size_t at = hint.find(internal); at != std::string::npos) {
      const std::string name = call.arguments.text("name").value_or("");
      const std::string literal = server([&] { return quote_literal_cstr(name.c_str()); });
      hint.replace(at, internal.size(), "hccc_track(" + literal + ", ");
    }
    throw Error(error.code(), error.what(), hint, error.detail());
  }
}

void solve_tracked(FunctionCallInfo fcinfo) {
  Call call(fcinfo, kRefresh);
  EdgeTable table = open_edges(call);
  refuse_temporary_relations();
  const IdWriter writer(table.ids(), TEXTOID);
  ResultSet result(fcinfo);

  StoredCover stored(call.arguments);
  Input input = table.load({.look_up = [&] { stored.find_in(table.ids()); }});
  const CoverSummary summary =
      ask_refresh(std::move(input), stored.vertices(), call.inquiry, call.context,
                  [&](const Evidence& evidence) {
                    result.add([&] {
                      const Field text = stored.text_of(evidence.vertex);
                      return RunRow{text ? *text : writer.id(evidence.vertex),
                                    Int64GetDatum(static_cast<int64>(evidence.rank)),
                                    Int64GetDatum(static_cast<int64>(evidence.cycles)),
                                    BoolGetDatum(evidence.cycles_exact),
                                    writer.array(evidence.witness.vertices)};
                    });
                  });
  result.add([&] {
    RunRow row;
    std::ranges::copy(summary_fields(call, summary), row.begin() + kMemberColumns);
    return row;
  });
}

}  // namespace

HCCC_FUNCTION(hccc_solve_tracked) {
  const Arguments arguments(fcinfo);
  const std::optional<Oid> owner = arguments.relation("owner");
  const std::optional<Datum> settings = arguments.datum("settings");
  if (!server([] { return superuser(); }) || !owner || !settings) {
    throw Error("42501", "permission denied to run a stored definition",
                "Call hccc_refresh. The role that owns the extension must be a superuser.");
  }
  run_confined(*owner, *settings, [&] { solve_tracked(fcinfo); });
  return 0;
}

}  // namespace hccc::pg
