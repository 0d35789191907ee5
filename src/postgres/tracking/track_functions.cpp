// hccc_track and the other functions that change tracked covers. Their steps are written in SQL, in
// the schema hccc_store. SECURITY DEFINER would not do for those, since it hides who is calling.
#include <vector>

#include "postgres/server/arguments.hpp"
#include "postgres/tracking/recorded_session.hpp"
#include "postgres/tracking/run_as.hpp"

extern "C" {
#include <access/xact.h>
#include <executor/spi.h>
#include <utils/jsonb.h>
}

namespace hccc::pg {
namespace {

struct StepArgument {
  Oid type;
  std::optional<Datum> value;
};

// A job that refreshes many covers should say which one failed.
void name_the_cover(void* name) {
  errcontext("tracked cover \"%s\"", static_cast<const char*>(name));
}

// The step gets the calling role, then the function's own arguments, then the further ones.
Datum run_step(FunctionCallInfo fcinfo, const char* step,
               std::initializer_list<StepArgument> further = {}) {
  const Arguments arguments(fcinfo);
  if (XactReadOnly) {
    throw Error(sqlstate::kReadOnly,
                "cannot run " + arguments.function_name() + " in a read-only transaction",
                "Run it on the primary server. The views and hccc_cover work on a standby.");
  }
  std::vector<Oid> types;
  std::vector<Datum> values;
  std::string nulls;
  std::vector<std::string> placeholders;
  const auto add = [&](const StepArgument& argument) {
    types.push_back(argument.type);
    values.push_back(argument.value.value_or(0));
    nulls.push_back(argument.value ? ' ' : 'n');
    placeholders.push_back(fmt::format("${}", types.size()));
  };
  Oid* own_types = nullptr;
  int count = 0;
  server([&] { get_func_signature(fcinfo->flinfo->fn_oid, &own_types, &count); });
  add({OIDOID, ObjectIdGetDatum(GetUserId())});
  for (int i = 0; i < count; ++i)
    add({own_types[i], PG_ARGISNULL(i) ? std::nullopt : std::optional(PG_GETARG_DATUM(i))});
  std::ranges::for_each(further, add);

  std::string name = arguments.text("name").value_or("");
  const std::string sql =
      fmt::format("SELECT hccc_store.{}({})", step, fmt::join(placeholders, ", "));
  Datum result = 0;
  run_as_store_owner([&] {
    server([&] {
      ErrorContextCallback context{error_context_stack, name_the_cover, name.data()};
      error_context_stack = &context;
      SPI_connect();
      const int status =
          SPI_execute_with_args(sql.c_str(), static_cast<int>(types.size()), types.data(),
                                values.data(), nulls.c_str(), false, 0);
      if (status != SPI_OK_SELECT) elog(ERROR, "%s failed: %d", sql.c_str(), status);
      const FormData_pg_attribute* column = TupleDescAttr(SPI_tuptable->tupdesc, 0);
      result = SPI_getbinval(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 1, &fcinfo->isnull);
      if (!fcinfo->isnull) result = SPI_datumTransfer(result, column->attbyval, column->attlen);
      SPI_finish();
      error_context_stack = context.previous;
    });
  });
  return result;
}

// The table that the option `trusted` names, on the caller's search path.
std::optional<Datum> trusted_table(const Arguments& arguments) {
  constexpr std::string_view kName = "trusted";
  const std::optional<Datum> options = arguments.datum("options");
  if (!options) return std::nullopt;
  const JsonbValue* value = server([&]() -> const JsonbValue* {
    Jsonb* json = DatumGetJsonbP(*options);
    if (!JB_ROOT_IS_OBJECT(json)) return nullptr;
    return getKeyJsonValueFromContainer(&json->root, kName.data(), kName.size(), nullptr);
  });
  if (value == nullptr || value->type == jbvNull) return std::nullopt;
  constexpr const char* kHint = "For example: options => '{\"trusted\": \"own_accounts\"}'.";
  if (value->type != jbvString) {
    throw Error(sqlstate::kInvalidParameter, "option \"trusted\" must be the name of a table",
                kHint);
  }
  return server(
      [&] {
        return DirectFunctionCall1(
            regclassin, CStringGetDatum(pnstrdup(value->val.string.val, value->val.string.len)));
      },
      kHint);
}

}  // namespace

HCCC_FUNCTION(hccc_track) {
  return run_step(fcinfo, "track", {{TEXTARRAYOID, record_session()}});
}

HCCC_FUNCTION(hccc_track_leads) {
  return run_step(
      fcinfo, "track_leads",
      {{TEXTARRAYOID, record_session()}, {REGCLASSOID, trusted_table(Arguments(fcinfo))}});
}

HCCC_FUNCTION(hccc_decide) {
  return run_step(fcinfo, "decide");
}

HCCC_FUNCTION(hccc_delegate) {
  return run_step(fcinfo, "delegate");
}

HCCC_FUNCTION(hccc_refresh) {
  return run_step(fcinfo, "refresh");
}

HCCC_FUNCTION(hccc_untrack) {
  return run_step(fcinfo, "untrack");
}

HCCC_FUNCTION(hccc_set_retention) {
  return run_step(fcinfo, "set_retention");
}

HCCC_FUNCTION(hccc_share) {
  return run_step(fcinfo, "set_reader", {{BOOLOID, BoolGetDatum(true)}});
}

HCCC_FUNCTION(hccc_unshare) {
  return run_step(fcinfo, "set_reader", {{BOOLOID, BoolGetDatum(false)}});
}

}  // namespace hccc::pg
