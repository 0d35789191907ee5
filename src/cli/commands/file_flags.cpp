// The flags that say how to read a file.
#include "base/names.hpp"
#include "cli/commands/flags.hpp"

namespace hccc::cli {
namespace {

char delimiter_of(Text text) {
  if (text == "tab" || text == "\\t") return '\t';
  if (text == "space") return ' ';
  if (text.size() == 1 && (text[0] & 0x80) == 0 && text.find_first_of("\"\r\n") != 0)
    return text[0];
  throw Expected{"one ASCII character, tab or space"};
}

}  // namespace

void add_file_flags(CLI::App& command, FileOptions& file) {
  Flags flags(command, "Files");
  flags.value("--delimiter", "CHAR", "A character, tab or space",
              [&](Text text) { file.delimiter = delimiter_of(text); });
  flags.toggle("--header", "The first row names the columns", file.header);
  flags.toggle("--no-header", "The first row holds data", file.header, false).excludes("--header");
  flags.value("--skip", "N", "Lines above the table",
              [&](Text text) { file.skip = whole_number(text, 0); });
  flags.repeatable("--sheet", "NAME", "Of a workbook, or its position. May repeat", file.sheets);
  flags.text("--encoding", "NAME", "Such as windows-1252", file.encoding);
  flags.value("--decimal", "MARK", "point or comma", [&](Text text) {
    file.decimal = one_of(text, {"point", "comma", ".", ","}) % 2 == 0 ? '.' : ',';
  });
  flags.value("--date-order", "ORDER", "dmy, mdy or ymd", [&](Text text) {
    file.date_order = static_cast<DateOrder>(one_of(text, {"dmy", "mdy", "ymd"}));
  });
  flags.value("--time-format", "FORMAT", "As for strptime, such as '%d.%m.%Y %Hh%M'",
              [&](Text text) {
                file.time_pattern = TimePattern::of(text);
                if (file.time_pattern) return;
                std::string fields;
                for (const char letter : TimePattern::kFields) fields += {' ', '%', letter};
                throw Expected{"a format such as '%d.%m.%Y %Hh%M', with fields among" + fields +
                               ". It must have no unit twice, none missing between two others, and "
                               "%p exactly if it has %I"};
              });
  flags.value(
      "--time-zone", "ZONE", "Of times that state none, such as Europe/Berlin", [&](Text text) {
        file.time_zone = TimeZone::named(text);
        if (!file.time_zone)
          throw Expected{"a zone of the tz database (package tzdata), such as Europe/Berlin"};
      });
  flags
      .value("--utc-offset", "OFFSET", "The same, for a zone without summer time",
             [&](Text text) {
               file.time_zone = TimeZone::of_offset(text);
               if (!file.time_zone) throw Expected{"an offset such as +01:00"};
             })
      .excludes("--time-zone");
  flags
      .value("--time-unit", "UNIT", "Of times that are numbers: seconds, ms, us, days and others",
             [&](Text text) {
               file.time_unit = read_time_unit(text);
               if (!file.time_unit) throw Expected{"one of " + joined(time_unit_names())};
             })
      .excludes("--time-format");
  flags.value("--split", "CHAR", "Divides a cell into a list of ids: a character, space or newline",
              [&](Text text) { file.split = text == "newline" ? '\n' : delimiter_of(text); });
  flags.toggle("--fold-case", "Join ids that differ only in letter case", file.fold_case);
  flags.repeatable("--null", "TEXT", "Also means a missing value. May repeat", file.nulls);
}

}  // namespace hccc::cli
