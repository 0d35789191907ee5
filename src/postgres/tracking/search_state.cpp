#include "postgres/tracking/search_state.hpp"

#include <array>
#include <bit>
#include <charconv>

namespace hccc::pg {

std::string search_state_of(const CaseHistory& history) {
  std::string state;
  const auto put = [&](auto value) {
    std::array<char, 16> digits{};
    const auto word = std::bit_cast<std::uint64_t>(value);
    state.append(digits.data(), std::to_chars(digits.begin(), digits.end(), word, 16).ptr) += ' ';
  };
  const KeptChance& chance = history.chance;
  put(chance.rows);
  put(chance.later_rows);
  put(chance.sample.shuffles);
  put(chance.sample.sightings);
  put(std::int64_t{chance.sample.level});
  put(std::uint64_t{chance.sample.scores.size()});
  for (const double score : chance.sample.scores) put(score);
  for (const PeriodSum& period : history.periods) {
    put(period.end);
    put(period.sum);
  }
  return state;
}

void read_search_state(std::string_view state, CaseHistory& history) {
  const auto next = [&] {
    std::uint64_t word = 0;
    const char* end = std::from_chars(state.data(), state.data() + state.size(), word, 16).ptr;
    state.remove_prefix(std::min<std::size_t>(end - state.data() + 1, state.size()));
    return word;
  };
  KeptChance& chance = history.chance;
  chance.rows = next();
  chance.later_rows = next();
  chance.sample.shuffles = next();
  chance.sample.sightings = std::bit_cast<double>(next());
  chance.sample.level = static_cast<int>(next());
  for (std::uint64_t scores = next(); scores > 0 && !state.empty(); --scores)
    chance.sample.scores.push_back(std::bit_cast<double>(next()));
  while (!state.empty()) history.periods.push_back({next(), next()});
}

}  // namespace hccc::pg
