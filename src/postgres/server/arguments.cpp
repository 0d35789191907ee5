#include <algorithm>

#include "postgres/server/arguments.hpp"

extern "C" {
#include <catalog/pg_proc.h>
#include <utils/syscache.h>
}

namespace hccc::pg {

Arguments::Arguments(FunctionCallInfo fcinfo) : fcinfo_(fcinfo) {
  char** names = nullptr;
  function_name_ = server([&] {
    HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(fcinfo->flinfo->fn_oid));
    if (tuple == nullptr)
      elog(ERROR, "cache lookup failed for function %u", fcinfo->flinfo->fn_oid);
    Oid* types = nullptr;
    char* modes = nullptr;
    get_func_arg_info(tuple, &types, &names, &modes);
    ReleaseSysCache(tuple);
    return get_func_name(fcinfo->flinfo->fn_oid);
  });
  // The install script puts all input arguments first.
  if (names != nullptr) names_.assign(names, names + fcinfo->nargs);
}

int Arguments::position(std::string_view name) const {
  return static_cast<int>(std::ranges::find(names_, name) - names_.begin());
}

bool Arguments::declares(std::string_view name) const {
  return position(name) < std::ssize(names_);
}

std::optional<Datum> Arguments::datum(std::string_view name) const {
  if (!declares(name) || fcinfo_->args[position(name)].isnull) return std::nullopt;
  return fcinfo_->args[position(name)].value;
}

std::optional<std::string> Arguments::text(std::string_view name) const {
  const std::optional<Datum> value = datum(name);
  if (!value) return std::nullopt;
  return server([&] { return text_to_cstring(PG_DETOAST_DATUM_PACKED(*value)); });
}

std::optional<std::string> Arguments::identifier(std::string_view name) const {
  const std::optional<Datum> value = datum(name);
  if (!value) return std::nullopt;
  return NameStr(*DatumGetName(*value));
}

std::optional<std::int64_t> Arguments::integer(std::string_view name) const {
  const std::optional<Datum> value = datum(name);
  if (!value) return std::nullopt;
  return DatumGetInt32(*value);
}

std::optional<Oid> Arguments::relation(std::string_view name) const {
  const std::optional<Datum> value = datum(name);
  if (!value) return std::nullopt;
  return DatumGetObjectId(*value);
}

Oid Arguments::type(std::string_view name) const {
  const int index = position(name);
  const Oid actual = server([&] { return get_fn_expr_argtype(fcinfo_->flinfo, index); });
  if (actual == InvalidOid) {
    throw Error(sqlstate::kTypeMismatch, "could not determine the type of " + std::string(name),
                "Cast the argument to a type.");
  }
  return actual;
}

std::optional<std::string> Arguments::default_value(std::string_view name) const {
  const int number = position(name) + 1;
  const char* sql = server([&]() -> const char* {
    LOCAL_FCINFO(call, 2);
    InitFunctionCallInfoData(*call, nullptr, 2, InvalidOid, nullptr, nullptr);
    call->args[0] = {ObjectIdGetDatum(fcinfo_->flinfo->fn_oid), false};
    call->args[1] = {Int32GetDatum(number), false};
    const Datum result = pg_get_function_arg_default(call);
    return call->isnull ? nullptr : text_to_cstring(PG_DETOAST_DATUM(result));
  });
  return sql != nullptr ? std::optional<std::string>(sql) : std::nullopt;
}

}  // namespace hccc::pg
