// Gives a ring back as an array of ids and as `hops`.
#pragma once

#include "api/questions.hpp"
#include "postgres/input/edge_table.hpp"
#include "postgres/output/hops_json.hpp"
#include "postgres/output/results.hpp"

namespace hccc::pg {

// Converts each id once, however many rings it is on. Each result is NULL for an empty ring, as are
// hops that the call does not show, and lasts until the next call or the end of the current memory
// context.
class RingWriter {
 public:
  RingWriter(const EdgeTable& table, Oid id_type);

  Datum id(VertexId v) { return known(v).id; }
  Field array(const Ring& ring) { return ring.vertices.empty() ? Field() : make_array(ring); }
  Field hops(const Ring& ring) {
    return ring.vertices.empty() || !table_->ledger().shows_hops() ? Field() : make_hops(ring);
  }
  // Each has its lap too, and its currency if there are several.
  Field hops(const Lead& lead) { return table_->ledger().shows_hops() ? make_hops(lead) : Field(); }

 private:
  struct KnownId {
    Datum id;
    std::string_view element;  // as an array holds it, with its padding
    JsonScalar json;
  };
  const KnownId& known(VertexId v) {
    return v < slots_.size() && slots_[v] != 0 ? known_[slots_[v] - 1] : convert(v);
  }
  const KnownId& convert(VertexId v);
  std::string_view keep(std::string_view bytes, std::size_t padded_size);
  Datum make_array(const Ring& ring);
  Datum make_hops(const Ring& ring);
  Datum make_hops(const Lead& lead);
  // `lap` is null for the hop of a ring.
  void add_hop(RowNumber number, const JsonScalar& source, const JsonScalar& target,
               const JsonScalar* lap, HopsJson& json);

  const EdgeTable* table_;
  IdWriter ids_;
  TextCast to_text_;
  Oid type_;
  int16 length_ = 0;
  bool by_value_ = false;
  char alignment_ = 0;
  bool ids_are_numbers_ = false;

  Buffer<VertexId> slots_;  // by input vertex: an index into known_ plus one, or 0
  Vector<KnownId> known_;
  MemoryContext store_ = nullptr;
  MemoryCharge charge_;
  std::size_t stored_bytes_ = 0;

  Buffer<char> array_;
  HopsJson json_;
  // Made for the first lead, since only the rows tell whether there are several currencies.
  std::optional<HopsJson> lead_json_;
};

}  // namespace hccc::pg
