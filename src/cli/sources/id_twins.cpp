#include "cli/sources/id_twins.hpp"

#include "files/text.hpp"

namespace hccc::cli {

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
