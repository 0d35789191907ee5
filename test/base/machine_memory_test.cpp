// The limits of cgroups, in trees that look like those of hosts and containers.
#include "base/machine_memory.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <map>

namespace hccc::test {
namespace {

// `limits` are files under sys/fs/cgroup.
std::size_t memory_with(const std::string& groups,
                        const std::map<std::string, std::string>& limits) {
  const std::filesystem::path root =
      testing::TempDir() + "hccc-cgroups-" + std::to_string(getpid());
  const auto write = [](const std::filesystem::path& file, const std::string& text) {
    std::filesystem::create_directories(file.parent_path());
    std::ofstream(file) << text << '\n';
  };
  write(root / "proc/self/cgroup", groups);
  for (const auto& [file, limit] : limits) write(root / "sys/fs/cgroup" / file, limit);
  const std::size_t bytes = machine_memory(root);
  std::filesystem::remove_all(root);
  return bytes;
}

TEST(MachineMemory, IsTheLowestLimitOnTheWayToTheRoot) {
  EXPECT_EQ(memory_with("0::/db.slice/a:b.service", {{"db.slice/a:b.service/memory.max", "7000"}}),
            7000);
  EXPECT_EQ(memory_with("0::/a/b/c", {{"a/b/c/memory.max", "max"},
                                      {"a/b/memory.max", "9000"},
                                      {"a/memory.max", "8000"},
                                      {"other/memory.max", "10"}}),
            8000);
  EXPECT_EQ(memory_with("5:cpu:/x\n4:blkio,memory:/a/b\n0::/",
                        {{"memory/a/memory.limit_in_bytes", "6000"},
                         {"memory/x/memory.limit_in_bytes", "10"}}),
            6000);
}

TEST(MachineMemory, FindsTheLimitOfAContainerAtTheMount) {
  EXPECT_EQ(memory_with("0::/", {{"memory.max", "5000"}}), 5000);
  EXPECT_EQ(memory_with("4:memory:/docker/1f", {{"memory/memory.limit_in_bytes", "4000"}}), 4000);
}

TEST(MachineMemory, IsThatOfTheMachineWithoutALimit) {
  std::string label;
  std::size_t kilobytes = 0;
  std::ifstream("/proc/meminfo") >> label >> kilobytes;
  const std::size_t whole = machine_memory("/nowhere");
  EXPECT_GE(whole, kilobytes * 1024);
  EXPECT_EQ(memory_with("0::/a", {{"a/memory.max", "max"}}), whole);
  EXPECT_EQ(memory_with("4:memory:/", {{"memory/memory.limit_in_bytes", "9223372036854771712"}}),
            whole);
}

}  // namespace
}  // namespace hccc::test
