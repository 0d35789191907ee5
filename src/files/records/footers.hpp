// Lines that programs and people put below and between the rows of a table. Each is known by its
// form, since a row that was cut short must stay an error.
#pragma once

#include "files/records/records.hpp"

namespace hccc {
inline namespace files {

// Such as "(3 rows)" or "12 records selected."
bool counts_rows(std::span<const Field> fields);
// A word such as "Total" or a star, and then only numbers.
bool is_total(std::span<const Field> fields);
// Such as "----+---", below a header.
bool is_ruler(std::span<const Field> fields);
// One field, such as "Exported by: Ann".
bool is_captioned_remark(std::span<const Field> fields);

}  // namespace files
}  // namespace hccc
