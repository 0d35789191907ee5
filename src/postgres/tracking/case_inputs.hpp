// What a run of tracked leads reads beside the ledger's rows.
#pragma once

#include "api/case_question.hpp"
#include "postgres/input/edge_table.hpp"

namespace hccc::pg {

// Unless the option `key` is given, sets it to the table's primary key. Throws if there is none.
void choose_row_key(const RowSource& source, Options& options);

// Reads the store, as its owner. It runs none of a user's code.
void read_case_book(Datum cover, CaseBook& book);

// By vertex, whether the table lists it. It needs ids that can still be found.
Vector<std::uint8_t> read_trusted(Oid relation, const IdColumn& ids, Context& context);

}  // namespace hccc::pg
