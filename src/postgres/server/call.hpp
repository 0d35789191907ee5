// What every SQL function starts with: its arguments, the memory cap and the link to the backend.
#pragma once

#include "api/analysis.hpp"
#include "base/memory.hpp"
#include "postgres/server/arguments.hpp"
#include "postgres/server/progress.hpp"

namespace hccc::pg {

// The caps of the settings.
MemoryScope backend_memory();

// The backend as the engine sees it.
Host backend_host(const Options& options);

// Declare it first, so that it outlives everything that it counts.
struct SqlCall {
  // Makes every check that needs no table.
  SqlCall(FunctionCallInfo fcinfo, Question question);
  ~SqlCall();

  // In the view hccc_progress. The checks of single rows, of which there are many, are spared that.
  bool shows_progress() const { return analysis.question != kCloses; }

  MemoryScope memory;
  Arguments arguments;
  Analysis analysis;
  ProgressEntry progress;
  Context context;
  // For hints that show the call: the options as the user gave them, in jsonb, and what spells any
  // arguments that the function itself does not receive.
  std::optional<Datum> given_options = arguments.datum("options");
  std::function<std::string()> further_arguments = {};
  // Sees each notice but those of progress.
  std::function<void(const Notice&)> on_notice = {};
};

}  // namespace hccc::pg
