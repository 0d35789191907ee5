#include "server_support/cluster.hpp"

#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iterator>
#include <stdexcept>

namespace hccc::test {
namespace {

constexpr const char* kClusterScript = "scripts/cluster.sh";

std::vector<std::string> create_command(std::vector<std::string> settings) {
  settings.insert(settings.begin(), {kClusterScript, "create"});
  return settings;
}

}  // namespace

std::string run_program(const std::vector<std::string>& words) {
  std::string command;
  for (const std::string& word : words) {
    command += " '";
    for (const char c : word) command += c == '\'' ? "'\\''" : std::string(1, c);
    command += "'";
  }
  FILE* pipe = popen(command.c_str(), "r");
  if (pipe == nullptr) throw std::runtime_error("could not run" + command);
  std::string output;
  for (int c = 0; (c = std::fgetc(pipe)) != EOF;) output += static_cast<char>(c);
  if (pclose(pipe) != 0) throw std::runtime_error("failed:" + command + "\n" + output);
  if (output.ends_with('\n')) output.pop_back();
  return output;
}

Cluster::Cluster(Made /*tag*/, std::string folder) : folder_(std::move(folder)) {}

Cluster::Cluster(const std::vector<std::string>& settings)
    : Cluster(Made{}, run_program(create_command(settings))) {
  for (const std::string& setting : settings) {
    if (setting.starts_with("port=")) port_ = setting.substr(5);
  }
  start();
}

std::unique_ptr<Cluster> Cluster::standby_of(const Cluster& primary) {
  std::unique_ptr<Cluster> standby(
      new Cluster(Made{}, run_program({kClusterScript, "standby", primary.folder_})));
  standby->start();
  return standby;
}

Cluster::~Cluster() {
  try {
    run_program({kClusterScript, "destroy", folder_});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
  }
}

void Cluster::start() const {
  run_program({kClusterScript, "start", folder_});
}

void Cluster::stop(const std::string& mode) const {
  run_program({kClusterScript, "stop", folder_, mode});
}

std::string Cluster::address(const std::string& database) const {
  return "host=" + folder_ + " port=" + port_ + " user=postgres dbname=" + database;
}

std::string Cluster::log() const {
  std::ifstream file(folder_ + "/log");
  return {std::istreambuf_iterator<char>(file), {}};
}

}  // namespace hccc::test
