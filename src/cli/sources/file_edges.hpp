// Reads the edges of --file. The graph is that of the table that `hccc load` makes of the files.
#pragma once

#include "cli/edges/local_edges.hpp"
#include "cli/sources/row_plan.hpp"

namespace hccc::cli {

class FileEdges {
 public:
  // `job` must outlive it.
  FileEdges(const Job& job, Context& context);

  const std::vector<std::string>& names() const { return file_.names(); }
  // Only once. For the question kCloses, `new_row` follows the file's last row.
  std::unique_ptr<LocalGraph> read_graph(const TypedRow& new_row = {});

  // These follow read_graph.
  const IdColumns& ids() const { return ids_; }
  bool took_new_row() const { return took_new_row_; }
  std::shared_ptr<const Baseline> baseline() const { return baseline_; }
  // Once, if the job wants them. As LocalEdges::own_rows, with values as the file spells them.
  void own_rows(std::span<const std::uint64_t> numbers, const std::function<void(Values)>& on_row);

 private:
  void count_row(bool taken);
  void check_uses_of_list(const RowPlan& plan, std::span<const std::string> new_row) const;
  void read_again(std::span<const std::uint64_t> numbers,
                  const std::function<void(Values)>& on_row);

  const Job* job_;
  Context* context_;
  TableFile file_;
  IdColumns ids_;
  std::optional<ListEnd> list_;
  ListedRows listed_rows_;
  std::shared_ptr<const Baseline> baseline_;
  std::vector<std::size_t> own_columns_;
  bool took_new_row_ = false;
  std::uint64_t rows_ = 0;
  Place first_skipped_;
  // Up to the last row that was skipped or failed --where, and only if they are read again.
  Vector<bool> skipped_;
};

}  // namespace hccc::cli
