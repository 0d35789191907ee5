// Reads a JSON object of options against the table of options. A JSON null leaves one unset.
#pragma once

#include "api/options.hpp"
#include "ledger/decimal.hpp"
#include "postgres/server/arguments.hpp"

namespace hccc::pg {

// `json` is a jsonb value, or unset for no options.
Options read_options(std::optional<Datum> json, Question question);

// The seconds in an option's interval, in which a month has 30 days.
Decimal read_interval(std::string_view option, const std::string& spelling);

}  // namespace hccc::pg
