// The parts of an office document, and the relationships between them, as in ECMA-376 part 2.
#pragma once

#include <map>
#include <span>

#include "files/bytes/zip_archive.hpp"

namespace hccc {
inline namespace files {

struct Relationship {
  std::string_view id;
  // The last word of its type, such as "worksheet".
  std::string_view kind;
  // As written.
  std::string_view target;
  // Null if the package lacks it.
  const ZipMember* part = nullptr;
};

class Package {
 public:
  // `members` must outlive it.
  explicit Package(std::span<const ZipMember> members);

  // In any letter case. Null if there is none.
  const ZipMember* part(std::string_view path) const;
  // Those of the part at `path`, or of the package itself for "". False if there is no list of
  // them. Throws Damage.
  bool read_relationships(std::string_view path,
                          const std::function<void(const Relationship&)>& receive) const;

 private:
  std::map<std::string, const ZipMember*> parts_;
};

}  // namespace files
}  // namespace hccc
