// Ctrl-C, a hang-up or a terminate signal cancels the server's query, removes a half-written file
// and ends the program at once. The server rolls back when the connection closes.
#pragma once

struct pg_cancel;

namespace hccc::cli {

void handle_interrupts();
// Each must live until it is replaced. Null clears it.
void cancel_on_interrupt(pg_cancel* request);
void remove_on_interrupt(const char* path);

}  // namespace hccc::cli
