// Further throwaway clusters, for tests that stop a server or need several.
#pragma once

#include <memory>
#include <string>
#include <vector>

namespace hccc::test {

class Cluster {
 public:
  // Started. Each setting is "name=value".
  explicit Cluster(const std::vector<std::string>& settings = {});
  static std::unique_ptr<Cluster> standby_of(const Cluster& primary);
  ~Cluster();
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;

  void start() const;
  // "fast" or "immediate".
  void stop(const std::string& mode) const;
  const std::string& folder() const { return folder_; }
  std::string address(const std::string& database = "postgres") const;
  std::string log() const;

 private:
  struct Made {};
  Cluster(Made /*tag*/, std::string folder);

  std::string folder_;
  std::string port_ = "5432";
};

// Runs a program and returns its output, without the last line break. Throws if it fails.
std::string run_program(const std::vector<std::string>& words);

}  // namespace hccc::test
