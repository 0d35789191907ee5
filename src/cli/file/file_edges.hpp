// Reads the edges of --file. The graph is that of the table that `hccc load` makes of the files.
#pragma once

#include "cli/local_graph.hpp"

namespace hccc::cli {

class FileEdges {
 public:
  // `job` must outlive it.
  FileEdges(const Job& job, Context& context);

  const std::vector<std::string>& names() const { return file_.names(); }
  // Only once.
  std::unique_ptr<LocalGraph> read_graph();
  // For the question kRows, once, after read_graph. The rows that the graph took are numbered from
  // 0. Passes on those that are wanted, in order, with all columns as the file spells them.
  void read_again(const std::function<bool(std::uint64_t number)>& is_wanted,
                  const std::function<void(Values row)>& on_row);

 private:
  bool will_read_again() const { return job_->inquiry.question == kRows; }
  void count_row(bool taken, Place place);

  const Job* job_;
  Context* context_;
  TableFile file_;
  std::uint64_t rows_ = 0;
  Place first_skipped_;
  // Up to the last row that was skipped, and only if they are read again.
  Vector<bool> skipped_;
};

std::unique_ptr<LocalGraph> read_file_edges(const Job& job, Context& context);

}  // namespace hccc::cli
