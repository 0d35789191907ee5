// A call sees what its caller sees, and makes nobody wait.
#include "server_support/database.hpp"

namespace hccc::test {
namespace {

using Snapshot = ServerTest;
constexpr const char* kCoverSize = "SELECT count(*) FROM hccc_cover('edges')";

TEST_F(Snapshot, HidesWhatOthersHaveNotCommitted) {
  db_.run("CREATE TABLE edges (src int, dst int); INSERT INTO edges VALUES (1, 2), (2, 3)");
  Session writer(address_);
  writer.run("BEGIN; INSERT INTO edges VALUES (3, 1)");
  EXPECT_EQ(writer.number(kCoverSize), 1);
  EXPECT_EQ(db_.number(kCoverSize), 0);
  writer.run("COMMIT");
  EXPECT_EQ(db_.number(kCoverSize), 1);
}

TEST_F(Snapshot, HoldsThroughARepeatableReadTransaction) {
  db_.run("CREATE TABLE edges (src int, dst int); INSERT INTO edges VALUES (1, 2), (2, 3), (3, 1)");
  db_.run("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
  EXPECT_EQ(db_.number(kCoverSize), 1);
  Session(address_).run("DELETE FROM edges");
  EXPECT_EQ(db_.number(kCoverSize), 1);
  db_.run("COMMIT");
  EXPECT_EQ(db_.number(kCoverSize), 0);
}

}  // namespace
}  // namespace hccc::test
