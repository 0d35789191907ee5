// hccc_verify.
#include "cover/verifier.hpp"
#include "postgres/input/edge_table.hpp"
#include "postgres/input/id_array.hpp"
#include "postgres/output/results.hpp"

namespace hccc::pg {

HCCC_FUNCTION(hccc_verify) {
  Call call(fcinfo);
  const Request request = call.request();
  const IdArray claimed(call.arguments, "cover");
  EdgeTable table(call);
  const IdWriter writer(table.ids(), claimed.element_type());

  Vector<VertexId> cover;
  Problem problem = make_problem(table.load([&] { cover = claimed.find_in(table.ids()); }),
                                 request.rule, VertexOrder::kDegree, call.context);
  const Verdict verdict = verify_cover(problem, cover, call.context);
  return single_row(fcinfo, {BoolGetDatum(verdict.valid()), BoolGetDatum(verdict.minimal()),
                             verdict.valid() ? Field() : writer.array(verdict.uncovered),
                             verdict.redundant ? claimed[*verdict.redundant] : Field()});
}

}  // namespace hccc::pg
