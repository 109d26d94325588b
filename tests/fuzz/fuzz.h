/* What the libFuzzer targets share. A target is NAME.c, a block in local.am, a folder
 * seeds/NAME and perhaps NAME.dict. It touches no file outside its scratch folder. */
#ifndef LL_TEST_FUZZ_H
#define LL_TEST_FUZZ_H

#include "host/base/base.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A false fact is a finding. */
#define REQUIRE(fact) ((fact) ? (void)0 : report_finding(#fact, __FILE__, __LINE__))
_Noreturn void report_finding(const char *fact, const char *file, int line);
/* Input is at fault, and the message says why. */
void require_refusal(const ll_error *error);

/* Made on first use, under the build folder, and removed at exit. */
const char *scratch_folder(void);
/* Gives the file's path, which holds until the next call. */
const char *write_scratch_file(const char *name, const void *bytes, size_t n_bytes);

/* With the shipped plugins alone, on a machine so small that a large allocation is a finding. */
const ll_context *fuzz_context(void);
/* Wires a pipeline that lies in the scratch folder. It must be accepted or refused. */
void wire_or_refuse(const char *yaml);

#endif
