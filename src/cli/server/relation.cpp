#include "cli/server/relation.hpp"

#include <unistd.h>

namespace hccc::cli {
namespace {

Relation query_relation(Database& database, const std::string& query) {
  // The line break ends a comment.
  const std::string body = "(" + query.substr(0, query.find_last_not_of("; \t\r\n") + 1) + "\n)";
  Relation relation;
  std::string aliases;
  try {
    for (const ResultColumn& column : database.describe("SELECT * FROM " + body + " AS edges")) {
      relation.names.push_back(column.name);
      relation.references.push_back("column" + std::to_string(relation.names.size()));
      aliases.append(aliases.empty() ? "" : ", ").append(relation.references.back());
    }
  } catch (const Error& error) {
    if (!error.hint().empty()) throw;
    throw Error(error.code(), error.what(), "--query must be one SELECT that runs by itself.");
  }
  relation.from = body + " AS edges (" + aliases + ")";
  return relation;
}

}  // namespace

Relation table_relation(Database& database, const std::string& name) {
  Relation relation;
  try {
    relation.from = database.value("SELECT " + database.literal(name) + "::regclass");
  } catch (const Error& error) {
    if (!std::string_view(error.code()).starts_with("42") &&
        !std::string_view(error.code()).starts_with("3F")) {
      throw;
    }
    throw Error(error.code(), error.what(),
                access(name.c_str(), F_OK) == 0
                    ? "To read the file of that name, pass it with --file."
                    : "Spell it as in SQL: transfers, bank.transfers or '\"My Table\"'.");
  }
  // From the catalog, since the user may be allowed to read only some columns.
  for (const auto& row :
       database.rows("SELECT attname FROM pg_attribute WHERE attrelid = " + database.literal(name) +
                     "::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attnum")) {
    relation.names.push_back(row[0]);
    relation.references.push_back(database.identifier(row[0]));
  }
  return relation;
}

Relation edge_relation(Database& database, const Job& job) {
  return job.table ? table_relation(database, *job.table) : query_relation(database, *job.query);
}

}  // namespace hccc::cli
