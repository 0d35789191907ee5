// Running queries from inside a call.
#pragma once

#include <string>
#include <utility>

#include "postgres/server/statement.hpp"

extern "C" {
#include <access/xact.h>
#include <executor/spi.h>
}

namespace hccc::pg {

// After an error the server's own clean-up closes the connection.
template <class Body>
void with_spi(Body body) {
  server([] { SPI_connect(); });
  body();
  server([] { SPI_finish(); });
}

// The statement's terms must last as long as the plan.
inline SPIPlanPtr prepare(const Statement& statement, const char* hint = nullptr) {
  return server(
      [&] {
        SPIPlanPtr plan = SPI_prepare_params(statement.sql.c_str(), use_terms, statement.terms, 0);
        if (plan == nullptr)
          elog(ERROR, "SPI_prepare failed: %s", SPI_result_code_string(SPI_result));
        return plan;
      },
      hint);
}

// SPI's read-only mode refuses statements that write, but not functions that do.
class ReadOnlyScope {
 public:
  ~ReadOnlyScope() { XactReadOnly = before_; }

 private:
  bool before_ = std::exchange(XactReadOnly, true);
};

}  // namespace hccc::pg
