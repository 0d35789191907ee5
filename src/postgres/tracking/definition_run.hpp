// What every run of a stored definition does, for a cover and for leads alike: it becomes the
// definition's owner, and notes for the store what it said and which columns it detected.
#pragma once

#include "postgres/input/edge_table.hpp"

namespace hccc::pg {

// The SQLSTATE no_data_found.
inline constexpr const char* kNoRowsRead = "P0002";

// For a function of the store with the arguments `owner` and `settings`. Refuses any caller but the
// store's own steps, and runs `body` confined, as that owner.
void run_as_definition_owner(FunctionCallInfo fcinfo, const std::function<void()>& body);

// Comes before the call's EdgeTable.
class DefinitionRun {
 public:
  explicit DefinitionRun(SqlCall& call);
  ~DefinitionRun();
  DefinitionRun(const DefinitionRun&) = delete;
  DefinitionRun& operator=(const DefinitionRun&) = delete;

  // Follows the reading. Throws if there are rows, and the option `where` has left none of them.
  void refuse_empty_selection(const EdgeTable& table) const;

  // As JSON: an array with the kind, the message and the hint of each notice so far.
  std::string notes() const;
  // As JSON: the options that name what was detected, with `source` and `target` among them. One
  // for which nothing was detected is false.
  std::string detected(const EdgeTable& table) const;

 private:
  SqlCall* call_;
  Options given_;
  std::vector<Notice> notices_;
};

}  // namespace hccc::pg
