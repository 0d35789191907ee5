// The server's headers. Include it after all standard headers: it redefines names such as printf.
#pragma once

#include <fmt/format.h>

extern "C" {
// clang-format off
#include <postgres.h>
// clang-format on
#include <access/htup_details.h>
#include <catalog/pg_type.h>
#include <executor/executor.h>
#include <fmgr.h>
#include <funcapi.h>
#include <miscadmin.h>
#include <utils/array.h>
#include <utils/builtins.h>
#include <utils/lsyscache.h>
#include <utils/memutils.h>
}

#if PG_VERSION_NUM < 150001
#error "hccc needs PostgreSQL 15.1 or later"
#endif
