#include "cli/base/flag_terms.hpp"

#include <algorithm>

#include "api/options.hpp"
#include "base/names.hpp"
#include "cli/base/spelling.hpp"

namespace hccc::cli {
namespace {

// From "rates": {"EUR": RATE, "JPY": RATE} to a flag for each.
void spell_rates_as_flags(std::string& text) {
  constexpr std::string_view kStart = R"("rates": {)";
  constexpr std::string_view kAfterName = R"(": RATE)";
  const std::size_t start = text.find(kStart);
  if (start == std::string::npos) return;
  std::string flags;
  std::size_t at = start + kStart.size();
  for (std::size_t end = 0; (end = text.find(kAfterName, at)) != std::string::npos;) {
    at = text.find('"', at) + 1;
    flags += " --rate " + shell_word(text.substr(at, end - at) + "=RATE", "_.=");
    at = end + kAfterName.size();
  }
  text.replace(start, at + 1 - start, flags.erase(0, 1) + ", or in a file of --rates");
}

}  // namespace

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
  spell_rates_as_flags(text);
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
    if (option.can_be_off) replace_all(text, in_quotes(name) + ": false", flag_name(name, true));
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
    // These hints may list columns, whose names must stay as they are.
    std::string hint = error.hint();
    replace_all(hint, R"(option "direction")", flag_name("direction"));
    replace_all(hint, R"("direction": false)", flag_name("direction", true));
    return {error.code(), error.what(), hint, error.detail()};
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
