// Hashes of values that are the same in every process and on every machine, so that they can be
// stored from one run of tracked leads to the next.
#pragma once

#include <optional>
#include <string_view>

#include "base/random.hpp"
#include "ledger/decimal.hpp"

namespace hccc {

using Digest = std::uint64_t;

Digest digest_of_text(std::string_view text);
// Equal numbers have one digest, however many zeros they are spelt with.
Digest digest_of_number(const std::optional<Decimal>& number);

// Depends on the order of the two.
inline Digest joined_digests(Digest first, Digest second) {
  return scramble(scramble(first + 1) + second);
}

}  // namespace hccc
