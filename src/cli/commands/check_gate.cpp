#include "cli/commands/check_gate.hpp"

#include "cli/base/console.hpp"

namespace hccc::cli {

void refuse_unjudged_input(const Job& job) {
  // With -q, the error is all that the user sees.
  const auto refuse = [](const char* kind, const char* message, const char* hint) {
    const auto found = std::ranges::find(notices_so_far(), kind, &Notice::kind);
    if (found == notices_so_far().end()) return;
    throw Error(sqlstate::kNullNotAllowed, message, hint, found->text());
  };
  refuse(notice_kind::kUndirected, "an undirected graph cannot be checked",
         "Export each edge with its direction, or leave the others out with --where.");
  refuse(notice_kind::kUnreadTable, "not every file or sheet was checked",
         "Name the ones that hold the edges, with --file or --sheet.");
  refuse(notice_kind::kSkippedRows, "not every row was checked",
         "Fill in the columns of --time, --amount and --per, or leave such rows out, as with "
         "--where 'COLUMN!='.");
  if (job.file_options.allow_empty) return;
  refuse(notice_kind::kNothingRead, "nothing was checked",
         "Check the export, the id columns and any --where. If there may be no edges, pass "
         "--allow-empty.");
}

}  // namespace hccc::cli
