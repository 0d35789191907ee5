// 128 bits that stand for a definition, its rows and its costs, whatever the order of the rows.
//
// It is the sum of a hash of each row, so a repeated row counts as often as it comes. Equal values
// in another spelling, such as 1.0 and 1.00, give another fingerprint, which costs only a solve.
#pragma once

#include "postgres/input/edge_table.hpp"

namespace hccc::pg {

class Fingerprint {
 public:
  // `definition` holds the cover's random id, which seeds the hashes. So nobody who only writes
  // rows can choose some whose hashes cancel.
  Fingerprint(const std::string& definition, const EdgeTable& table);

  // Takes the table's selection().
  void add_row(const Datum* values, const bool* nulls);
  void forget_rows() { sum_ = 0; }
  // Once the table is read. In hexadecimal.
  std::string finish(const EdgeTable& table);

 private:
  // How the values of one column become bytes.
  struct Column {
    explicit Column(Oid type);
    int16 length = 0;
    bool by_value = false;
    // Set if the bytes alone do not tell the value, as with enums and rows.
    FmgrInfo* output = nullptr;
    // Set until a row of no declared type has shown the types of its fields.
    bool awaits_fields = false;
  };

  // Writes one or two words, and returns their end.
  std::uint64_t* put(const Column& column, Datum value, std::uint64_t* words) const;

  void note_fields(std::size_t column, Datum row);

  std::vector<Column> columns_;
  std::vector<std::uint64_t> words_;
  UInt128 heading_ = 0;
  UInt128 fields_ = 0;
  std::uint64_t seed_ = 0;
  UInt128 sum_ = 0;
};

}  // namespace hccc::pg
