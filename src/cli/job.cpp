#include "cli/job.hpp"

#include "cover/solve.hpp"

namespace hccc::cli {

Request checked_request(const Job& job) {
  Request request;
  request.rule = make_cycle_rule(job.k, job.min_length);
  request.algorithm = parse_vertex_algorithm(job.algorithm);
  if (job.order) request.order = parse_order(*job.order);
  if (job.effort) request.effort = checked_effort(static_cast<double>(*job.effort));
  if (job.time_limit_seconds) request.deadline = deadline_after(job.start, *job.time_limit_seconds);
  request.wants_bound = job.wants_summary();
  check_supported(request, job.costs.has_value(), job.rows.time.has_value());
  check_row_options(job.rows);
  return request;
}

}  // namespace hccc::cli
