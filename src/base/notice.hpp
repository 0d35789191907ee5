// What a user should know, though the work goes on.
#pragma once

#include <string>

namespace hccc {

// Code decides by a notice's kind and never by its text. The extension sends the kind as the
// SQLSTATE, so a released code keeps its meaning. docs/sql.md lists those that a server can send.
namespace notice_kind {
inline constexpr const char* kPrefix = "01H";

// About the rows and the columns.
inline constexpr const char* kSkippedRows = "01H01";
inline constexpr const char* kRowsWithoutEnd = "01H02";
inline constexpr const char* kNothingRead = "01H03";
inline constexpr const char* kOtherColumns = "01H04";
inline constexpr const char* kScoredColumns = "01H05";
inline constexpr const char* kNoSharedValue = "01H06";
inline constexpr const char* kNegativeAmounts = "01H07";
inline constexpr const char* kOnlyVertices = "01H08";

// About the search and its result.
inline constexpr const char* kProgress = "01H10";
inline constexpr const char* kMoreResults = "01H11";
inline constexpr const char* kCutShort = "01H12";
inline constexpr const char* kNotOptimal = "01H13";
inline constexpr const char* kUnsureRanks = "01H14";
inline constexpr const char* kOtherCycles = "01H15";
inline constexpr const char* kLengthCapped = "01H16";
inline constexpr const char* kIdType = "01H17";
inline constexpr const char* kNoIndex = "01H18";

// About guards.
inline constexpr const char* kStricterGuard = "01H20";
inline constexpr const char* kFaultyGuard = "01H21";
inline constexpr const char* kDroppedGuard = "01H22";

// Codes from 01H30 are for tracked covers.

// About tracked covers. The extension's SQL gives 01H32 and 01H33.
inline constexpr const char* kMissingRole = "01H30";
inline constexpr const char* kMissingRelation = "01H31";

// About shards.
inline constexpr const char* kUnreducedShard = "01H40";

// About the way in which a ledger is kept.
inline constexpr const char* kStatement = "01H60";
inline constexpr const char* kCurrencies = "01H61";
inline constexpr const char* kNoPayments = "01H62";

// Only the command gives these.
inline constexpr const char* kColumnsRead = "01H80";
inline constexpr const char* kPassedOver = "01H81";
inline constexpr const char* kFormOfFile = "01H82";
inline constexpr const char* kSuspectValue = "01H83";
inline constexpr const char* kUndirected = "01H84";
inline constexpr const char* kUnknownId = "01H85";
inline constexpr const char* kSolvedHere = "01H86";
inline constexpr const char* kUnlikelyFlag = "01H87";
inline constexpr const char* kStaleBaseline = "01H88";
inline constexpr const char* kPartialReport = "01H89";
inline constexpr const char* kOutcome = "01H90";
inline constexpr const char* kUnreadTable = "01H91";
}  // namespace notice_kind

// The message is short and lower case. The hint is whole sentences.
struct Notice {
  std::string kind;
  std::string message;
  std::string hint = {};
  // Values from a file's rows stand here and nowhere else, so that a report can leave them out.
  std::string quote = {};
  // The file, and perhaps the line, that it is about.
  std::string place = {};

  // The place, the message and the quote.
  std::string text() const {
    return (place.empty() ? "" : place + ": ") + message + (quote.empty() ? "" : ": " + quote);
  }
  bool operator==(const Notice&) const = default;
};

}  // namespace hccc
