#include "cli/server/table_lists.hpp"

#include "columns/list_columns.hpp"

namespace hccc::cli {

std::optional<std::size_t> array_column(const Relation& edges, const IdColumns& ends) {
  return list_column(edges.names, ends,
                     [&](std::size_t column) { return edges.types[column].element != 0; });
}

Relation as_pairs(Database& database, const Relation& edges, const IdColumns& ends) {
  Relation pairs = edges;
  const std::optional<std::size_t> column = array_column(edges, ends);
  if (!column) return pairs;
  const std::string& array = edges.references[*column];
  const std::string count = "cardinality(" + array + ")";
  // In FROM, unnest would take an element that is a row apart.
  pairs.from += " CROSS JOIN LATERAL (SELECT unnest(" + array +
                ") AS hccc_element, generate_series(least(" + count + ", 1), coalesce(" + count +
                ", 1)) AS " + kElementPlace + ") hccc_elements";
  pairs.references[*column] = "hccc_element";
  const ServerType& type = edges.types[*column];
  pairs.types[*column] = base_types(database, {{"", type.element, type.modifier}})[0];
  return pairs;
}

void refuse_arrays(const CommandLine& args, const Relation& edges, const IdColumns& ends) {
  if (!args.options().flag("array_ids")) {
    refuse_two_lists(edges.names, ends,
                     [&](std::size_t column) { return edges.types[column].element != 0; });
  }
  const std::optional<std::size_t> list = array_column(edges, ends);
  if (!list || args.command != Command::kCloses) return;
  std::vector<std::string> others = edges.references;
  others.erase(others.begin() + static_cast<std::ptrdiff_t>(*list));
  throw live_check_of_lists(edges.from, edges.references[*list], others);
}

}  // namespace hccc::cli
