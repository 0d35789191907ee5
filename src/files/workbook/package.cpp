#include "files/workbook/package.hpp"

#include <charconv>
#include <filesystem>

#include "base/names.hpp"
#include "files/workbook/xml_reader.hpp"

namespace hccc {
inline namespace files {
namespace {

// Parts are named by URIs, in which %20 is a space.
std::string part_key(std::string_view name) {
  std::string plain;
  for (std::size_t at = 0; at < name.size(); ++at) {
    const std::string_view digits = name.substr(at + 1, 2);
    unsigned code = 0;
    if (name[at] == '%' &&
        std::from_chars(digits.begin(), digits.end(), code, 16).ptr - digits.begin() == 2) {
      plain += static_cast<char>(code);
      at += 2;
    } else {
      plain += name[at] == '\\' ? '/' : name[at];
    }
  }
  return lower_case(std::filesystem::path("/" + plain).lexically_normal().string());
}

}  // namespace

Package::Package(std::span<const ZipMember> members) {
  for (const ZipMember& member : members) parts_[part_key(member.path)] = &member;
}

const ZipMember* Package::part(std::string_view path) const {
  const auto found = parts_.find(part_key(path));
  return found != parts_.end() ? found->second : nullptr;
}

bool Package::read_relationships(std::string_view path,
                                 const std::function<void(const Relationship&)>& receive) const {
  const std::string folder(path.substr(0, path.rfind('/') + 1));
  const ZipMember* list =
      part(folder + "_rels/" + std::string(path.substr(folder.size())) + ".rels");
  if (list == nullptr) return false;
  XmlReader(list->bytes, [&](std::string_view name, XmlAttributes attributes) {
    if (name != "Relationship" || attributes["TargetMode"] == "External") return;
    const std::string_view type = attributes["Type"];
    const std::string_view target = attributes["Target"];
    receive({attributes["Id"], type.substr(type.rfind('/') + 1), target,
             part((target.starts_with('/') ? "" : folder) + std::string(target))});
  }).read_all();
  return true;
}

}  // namespace files
}  // namespace hccc
