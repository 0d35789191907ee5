// A definition can read the session in a policy, a view or a function at any depth, also in SQL
// that it puts together as it runs. All of that passes the planner, so each plan is looked at.
#include <algorithm>
#include <optional>
#include <string_view>
#include <utility>

#include "base/names.hpp"
#include "postgres/tracking/recorded_session.hpp"

extern "C" {
#include <access/transam.h>
#include <catalog/pg_proc.h>
#include <optimizer/planner.h>
#include <parser/analyze.h>
#include <tcop/utility.h>
#include <utils/plancache.h>
#include <utils/rls.h>
#include <utils/syscache.h>
}

namespace hccc::pg {
namespace {

// No other session can be given their values.
constexpr std::string_view kConnectionFunctions[] = {
    "pg_backend_pid",   "inet_client_addr", "inet_client_port", "inet_server_addr",
    "inet_server_port", "system_user",      "currval",          "lastval"};

constexpr const char* kNotAsTracked = "55000";
constexpr const char* kTrackAgain =
    "As the cover's owner, in a session with the settings that it should see, call hccc_track "
    "again with the arguments that hccc_tracked shows and replace => true. History and sharing "
    "stay.";

bool asks_about_current_role(std::string_view function) {
  return function == "current_user" || function == "getpgusername" || function == "pg_has_role" ||
         (function.starts_with("has_") && function.ends_with("_privilege"));
}

// Whether it could read the session without the planner.
bool is_opaque(Oid function) {
  return server([&] {
    HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
    if (tuple == nullptr) return false;
    const auto* form = reinterpret_cast<Form_pg_proc>(GETSTRUCT(tuple));
    const std::string_view language = get_language_name(form->prolang, false);
    const bool opaque =
        form->provolatile != PROVOLATILE_IMMUTABLE && language != "sql" && language != "plpgsql";
    ReleaseSysCache(tuple);
    return opaque;
  });
}

// The server has no walker for a plan's expressions, but writes them all out. `visit` gets the text
// from each node that starts with `opening`, and the number that follows that.
void for_each_node(const char* plan, const char* opening,
                   const std::function<void(const char*, Oid)>& visit) {
  for (const char* at = strstr(plan, opening); at != nullptr; at = strstr(at + 1, opening))
    visit(at, atooid(at + strlen(opening)));
}

class SessionWatch {
 public:
  // A plan from before would go unseen. And a plan can hold what an IMMUTABLE function read from a
  // setting, which must not pass between the two sessions. Resetting only sets flags.
  explicit SessionWatch(const RecordedSession& session)
      : session_(&session), outer_(std::exchange(current, this)) {
    ResetPlanCache();
  }
  ~SessionWatch() {
    current = outer_;
    ResetPlanCache();
  }
  SessionWatch(const SessionWatch&) = delete;
  SessionWatch& operator=(const SessionWatch&) = delete;

  // Where a setting is missing, planning itself can fail on it.
  void see_query(const Query& query) {
    if (!session_->is_complete()) see_expressions(&query);
  }

  void see_plan(const PlannedStmt& plan) {
    see_expressions(&plan);
    for (int i = 0; i < list_length(plan.relationOids); ++i) {
      const int security = server(
          [&] { return check_enable_rls(list_nth_oid(plan.relationOids, i), InvalidOid, true); });
      if (security != RLS_NONE) see_role("a table with row security");
      has_policy_ = has_policy_ || security != RLS_NONE;
    }
    if (has_policy_ && !opaque_function_.empty())
      see_unknown("function " + opaque_function_ + " beside row security");
  }

  void see_setting(const std::string& name) {
    if (session_->shows_as_tracked(name)) return;
    const bool is_login = name == RecordedSession::kLogin;
    const std::string what = is_login ? "session_user" : "setting " + in_quotes(name);
    see_unknown(what);
    refuse({kNotAsTracked, "the definition reads " + what + ", which a refresh cannot set",
            is_login ? "Refresh it in a session of the login role that tracked it, or use "
                       "current_user, which is always the cover's owner."
                     : "Refresh it with the value that the setting had for hccc_track, or use a "
                       "custom setting such as app.tenant.",
            "This session could see other rows than hccc_track saw."});
  }

  // A function may have caught the error.
  void finish() const {
    if (refusal_) throw Error(*refusal_);
  }

  static inline SessionWatch* current = nullptr;

 private:
  [[noreturn]] void refuse(const Error& error) {
    refusal_ = error;
    throw Error(error);
  }

  void see_unknown(const std::string& what) {
    if (session_->is_complete()) return;
    refuse({kNotAsTracked,
            "the rows may depend on the session that tracked the cover, which was not recorded",
            kTrackAgain, "The definition is from before hccc 1.3.0, and reads " + what + "."});
  }

  void see_role(const std::string& what) {
    if (!session_->is_handed_on()) return;
    refuse({kNotAsTracked, "the cover's new owner may see other rows than the role that tracked it",
            kTrackAgain, "The cover was reassigned, and its definition reads " + what + "."});
  }

  void see_expressions(const void* tree) {
    char* text = server([&] { return nodeToString(tree); });
    for_each_node(text, "{FUNCEXPR :funcid ",
                  [&](const char* node, Oid function) { see_call(node, function); });
    for_each_node(text, "{SQLVALUEFUNCTION :op ", [&](const char* /*node*/, Oid kind) {
      if (kind == SVFOP_SESSION_USER) see_setting(RecordedSession::kLogin);
      if (kind == SVFOP_CURRENT_USER || kind == SVFOP_CURRENT_ROLE || kind == SVFOP_USER)
        see_role("current_user");
    });
    server([&] { pfree(text); });
  }

  void see_call(const char* node, Oid function) {
    const std::string name = server([&] { return get_func_name(function); });
    if (function >= FirstNormalObjectId) {
      if (is_opaque(function)) opaque_function_ = name;
    } else if (name == "current_setting") {
      const char* setting = server([&]() -> const char* {
        const auto* call = static_cast<const FuncExpr*>(stringToNode(node));
        const auto* first = static_cast<const Const*>(linitial(call->args));
        const bool is_known = IsA(first, Const) && !first->constisnull;
        return is_known ? TextDatumGetCString(first->constvalue) : nullptr;
      });
      setting != nullptr ? see_setting(setting) : see_unknown("a setting");
    } else if (name == "pg_show_all_settings") {
      see_unknown("pg_settings");
    } else if (name == "session_user") {
      see_setting(RecordedSession::kLogin);
    } else if (asks_about_current_role(name)) {
      see_role(name);
    } else if (std::ranges::count(kConnectionFunctions, name) > 0) {
      see_unknown(name);
      refuse({sqlstate::kNotSupported, "a tracked cover cannot depend on " + name + "()",
              "Select the rows by current_user or by a custom setting, which every refresh sees as "
              "hccc_track did."});
    }
  }

  const RecordedSession* session_;
  SessionWatch* outer_;
  bool has_policy_ = false;
  std::string opaque_function_;
  std::optional<Error> refusal_;
};

post_parse_analyze_hook_type next_analysis = nullptr;
planner_hook_type next_planner = nullptr;
ProcessUtility_hook_type next_utility = nullptr;

PlannedStmt* plan_and_watch(Query* query, const char* text, int options, ParamListInfo parameters) {
  SessionWatch* watch = SessionWatch::current;
  if (watch != nullptr) from_server([&] { watch->see_query(*query); });
  PlannedStmt* plan = next_planner(query, text, options, parameters);
  if (watch != nullptr) from_server([&] { watch->see_plan(*plan); });
  return plan;
}

// SHOW has no plan. It never runs if the setting is missing, and is parsed only once otherwise.
void watch_show(const Node* command) {
  if (SessionWatch::current == nullptr || command == nullptr || !IsA(command, VariableShowStmt))
    return;
  const char* name = reinterpret_cast<const VariableShowStmt*>(command)->name;
  from_server([&] { SessionWatch::current->see_setting(name); });
}

void watch_analysis(ParseState* parser, Query* query, JumbleState* jumble) {
  if (next_analysis != nullptr) next_analysis(parser, query, jumble);
  watch_show(query->utilityStmt);
}

void watch_and_run_utility(PlannedStmt* plan, const char* text, bool is_read_only,
                           ProcessUtilityContext context, ParamListInfo parameters,
                           QueryEnvironment* environment, DestReceiver* receiver,
                           QueryCompletion* completion) {
  watch_show(plan->utilityStmt);
  next_utility(plan, text, is_read_only, context, parameters, environment, receiver, completion);
}

// For good, since a library that is loaded later keeps them as its next ones.
void install_hooks() {
  if (next_planner != nullptr) return;
  next_analysis = std::exchange(post_parse_analyze_hook, watch_analysis);
  next_planner = planner_hook != nullptr ? planner_hook : standard_planner;
  next_utility = ProcessUtility_hook != nullptr ? ProcessUtility_hook : standard_ProcessUtility;
  planner_hook = plan_and_watch;
  ProcessUtility_hook = watch_and_run_utility;
}

}  // namespace

void watch_session_reads(const RecordedSession& session, const std::function<void()>& body) {
  install_hooks();
  // NOLINTNEXTLINE(misc-const-correctness): the hooks change it.
  SessionWatch watch(session);
  body();
  watch.finish();
}

}  // namespace hccc::pg
