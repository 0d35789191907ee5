#include "cli/base/flag_terms.hpp"

#include <algorithm>

#include "api/options.hpp"
#include "base/names.hpp"
#include "cli/base/spelling.hpp"

namespace hccc::cli {

std::string flag_name(std::string_view option, bool negated) {
  std::string flag = (negated ? "--no-" : "--") + std::string(option);
  std::ranges::replace(flag, '_', '-');
  return flag;
}

std::string id_flags(const std::vector<std::string>& source,
                     const std::vector<std::string>& target) {
  std::string flags;
  for (const std::string& name : source) flags += " --source " + shell_word(name);
  for (const std::string& name : target) flags += " --target " + shell_word(name);
  return flags.erase(0, 1);
}

std::string in_flag_terms(std::string text) {
  replace_all(text, "min_length => ", "min_length ");
  replace_all(text, "k => NULL", "-k none");
  replace_all(text, "the query argument", "--query");
  replace_all(text, "larger k,", "larger -k,");
  replace_all(text, "lower k ", "lower -k ");
  replace_all(text, R"(Set "cover" to "edges")", "Pass --cover edges");
  replace_all(text, "hccc_cycles lists", "`hccc cycles` lists");
  replace_all(text, "with through", "with --through");
  replace_all(text, "min_length", "--min-length");
  for (const Option& option : all_options()) {
    const std::string name(option.name);
    const std::string flag = flag_name(name);
    for (const char* lead : {"the option ", "option ", "Option "}) {
      replace_all(text, lead + in_quotes(name), flag);
    }
    for (const char* lead : {"Set ", "leave "})
      replace_all(text, lead + in_quotes(name), lead + flag);
    if (name.find('_') != std::string::npos) replace_all(text, name, flag);
  }
  return text;
}

Error in_flag_terms(const Error& error, bool solved_here) {
  const std::string_view code = error.code();
  if (code != sqlstate::kInvalidParameter && code != sqlstate::kNotSupported &&
      code != sqlstate::kOutOfMemory && code != sqlstate::kProgramLimit) {
    return error;
  }
  const auto reworded = [&](const std::string& original) {
    std::string text = in_flag_terms(original);
    if (!solved_here) return text;
    replace_all(text, "hccc.max_memory", "--max-memory");
    replace_all(text, "select fewer edges with --query", "use fewer rows");
    return text;
  };
  return {error.code(), reworded(error.what()), reworded(error.hint()), error.detail()};
}

}  // namespace hccc::cli
