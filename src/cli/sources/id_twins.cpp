#include "cli/sources/id_twins.hpp"

#include <cwctype>

#include "files/text.hpp"

namespace hccc::cli {
namespace {

wint_t take_character(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const std::size_t length = std::min<std::size_t>(lead < 0xe0   ? 2
                                                   : lead < 0xf0 ? 3
                                                                 : 4,
                                                   text.size());
  wint_t code = lead & (0x7f >> length);
  for (std::size_t i = 1; i < length; ++i) code = code << 6 | (text[i] & 0x3f);
  text.remove_prefix(length);
  return code;
}

char ascii_lower(char c) {
  return static_cast<char>(c + (c >= 'A' && c <= 'Z' ? 'a' - 'A' : 0));
}

}  // namespace

void fold_case(std::string_view text, std::string& folded) {
  if (is_ascii(text) || utf8_locale() == nullptr) {
    folded.assign(text);
    for (char& c : folded) c = ascii_lower(c);
    return;
  }
  folded.clear();
  while (!text.empty()) {
    if ((text[0] & 0x80) == 0) {
      folded += ascii_lower(text[0]);
      text.remove_prefix(1);
    } else {
      // By way of the capital, which joins the two small sigmas.
      const wint_t capital = towupper_l(take_character(text), utf8_locale());
      append_character(towlower_l(capital, utf8_locale()), folded);
    }
  }
}

void drop_padding(std::string_view text, std::string& bare) {
  bare = trimmed(text);
}

void drop_leading_zeros(std::string_view text, std::string& bare) {
  while (has_leading_zero(text)) text.remove_prefix(1);
  bare = text;
}

std::optional<std::pair<std::string, std::string>> find_twins(const IdSpace& ids,
                                                              const Respelling& respell,
                                                              Context& context) {
  std::string plain;
  std::string other;
  Meter meter(context);
  // Most files have no id that respelling changes, and are spared the memory of the index.
  bool all_plain = true;
  for (VertexId v = 0; v < ids.size() && all_plain; ++v) {
    const std::string id = ids.text(v);
    respell(id, plain);
    all_plain = plain == id;
    meter.add(1);
  }
  if (all_plain) return std::nullopt;

  VertexIndex index(context);
  Vector<std::uint64_t> hashes;
  hashes.reserve(ids.size());
  for (VertexId v = 0; v < ids.size(); ++v) {
    respell(ids.text(v), plain);
    hashes.push_back(scramble(std::hash<std::string>()(plain) ^ index.seed()));
    const VertexId twin = index.find(hashes[v], [&](VertexId earlier) {
      if (hashes[earlier] != hashes[v]) return false;
      respell(ids.text(earlier), other);
      return other == plain;
    });
    if (twin != kNoVertex) return std::pair(ids.text(twin), ids.text(v));
    index.add([&](VertexId earlier) { return hashes[earlier]; });
    meter.add(1);
  }
  return std::nullopt;
}

}  // namespace hccc::cli
