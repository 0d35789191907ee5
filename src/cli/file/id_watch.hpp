// Notices ids that a program has rewritten as floats, such as 7.0 or 1.23457E+15. They stay text,
// so accounts may have been merged or split before the file got here.
#pragma once

#include "cli/file/table_file.hpp"
#include "cli/file/text.hpp"

namespace hccc::cli {

class IdWatch {
 public:
  explicit IdWatch(const TableFile& file) : file_(&file) {}

  void check(std::string_view id, std::uint64_t line) {
    if (id.size() < 3 || warned_) return;
    const bool has_exponent = id.size() > 4 && id[id.size() - 3] == '+';
    if (!has_exponent && !id.ends_with(".0")) return;
    std::string_view rest = id.substr(0, id.size() - (has_exponent ? 4 : 2));
    take_while(rest, is_digit);
    if (has_exponent && (take(rest, ".") || take(rest, ","))) take_while(rest, is_digit);
    if (!rest.empty()) return;
    warned_ = true;
    file_->notice(line, "the id " + shown(id) + " looks like a number that a program has rewritten",
                  "Ids match only if they are spelt alike. Export the id columns as text.");
  }

 private:
  const TableFile* file_;
  bool warned_ = false;
};

}  // namespace hccc::cli
