/* SPDX-License-Identifier: GPL-2.0 */
/*
 * KTAP output for native tests.
 *
 *	static void sums(void)
 *	{
 *		EXPECT_EQ(1 + 1, 2);
 *	}
 *
 *	int main(void)
 *	{
 *		KTAP_RUN(sums);
 *		return ktap_done();
 *	}
 *
 * A failed expectation is reported and the case goes on. Each evaluates to
 * whether it held, so a case can return when going on makes no sense.
 */
#ifndef LER_KTAP_H
#define LER_KTAP_H

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define KTAP_EXIT_SKIP 4
#define KTAP_MAX_REPORTS 20 /* per case, for expectations in loops */

/* Weak, so that all files of one test share it. */
__attribute__((weak)) struct ktap_state {
	unsigned int cases, failed, skipped;
	unsigned int case_failures;
	const char *skip_reason;
	bool started;
} ktap_state;

static inline void ktap_start(void)
{
	if (ktap_state.started)
		return;
	ktap_state.started = true;
	puts("KTAP version 1");
}

__attribute__((format(printf, 1, 2))) static inline void
ktap_note(const char *fmt, ...)
{
	va_list args;

	ktap_start();
	va_start(args, fmt);
	fputs("# ", stdout);
	vprintf(fmt, args);
	putchar('\n');
	va_end(args);
	fflush(stdout);
}

__attribute__((format(printf, 3, 4))) static inline void
ktap_fail(const char *file, int line, const char *fmt, ...)
{
	char text[1024];
	va_list args;

	if (ktap_state.case_failures++ >= KTAP_MAX_REPORTS)
		return;
	va_start(args, fmt);
	vsnprintf(text, sizeof(text), fmt, args);
	va_end(args);
	ktap_note("%s:%d: %s", file, line, text);
}

/* Marks the current case as skipped. The caller returns from it. */
static inline void ktap_skip(const char *reason)
{
	ktap_state.skip_reason = reason;
}

/* Ends a case: everything expected since the last one decides its result. */
__attribute__((format(printf, 1, 2))) static inline void
ktap_case(const char *fmt, ...)
{
	bool failed = ktap_state.case_failures;
	va_list args;

	ktap_start();
	printf("%sok %u ", failed ? "not " : "", ++ktap_state.cases);
	va_start(args, fmt);
	vprintf(fmt, args);
	va_end(args);
	if (failed) {
		ktap_state.failed++;
	} else if (ktap_state.skip_reason) {
		ktap_state.skipped++;
		printf(" # SKIP %s", ktap_state.skip_reason);
	}
	putchar('\n');
	fflush(stdout);
	ktap_state.case_failures = 0;
	ktap_state.skip_reason = NULL;
}

/* Prints the plan and returns the exit status. */
static inline int ktap_done(void)
{
	if (ktap_state.case_failures)
		ktap_case("expectations after the last case");
	ktap_start();
	printf("1..%u\n", ktap_state.cases);
	fflush(stdout);
	if (ktap_state.failed)
		return EXIT_FAILURE;
	return ktap_state.skipped == ktap_state.cases ? KTAP_EXIT_SKIP : 0;
}

static inline bool ktap_expect_eq(const char *file, int line, const char *what,
				  long long got, long long want)
{
	if (got != want)
		ktap_fail(file, line, "%s is %lld, not %lld", what, got, want);
	return got == want;
}

static inline bool ktap_expect_str(const char *file, int line, const char *what,
				   const char *got, const char *want, bool part)
{
	if (got && (part ? !!strstr(got, want) : !strcmp(got, want)))
		return true;
	ktap_fail(file, line, "%s is \"%s\", %s \"%s\"", what,
		  got ? got : "(null)", part ? "without" : "not", want);
	return false;
}

#define KTAP_RUN(fn) (fn(), ktap_case("%s", #fn))
#define FAIL(...) ktap_fail(__FILE__, __LINE__, __VA_ARGS__)
#define EXPECT_MSG(cond, ...)              \
	({                                 \
		bool ktap_held = (cond);   \
		if (!ktap_held)            \
			FAIL(__VA_ARGS__); \
		ktap_held;                 \
	})
#define EXPECT(cond) EXPECT_MSG(cond, "expected %s", #cond)
#define EXPECT_EQ(got, want) ktap_expect_eq(__FILE__, __LINE__, #got, got, want)
#define EXPECT_STR(got, want) \
	ktap_expect_str(__FILE__, __LINE__, #got, got, want, false)
#define EXPECT_SUBSTR(got, part) \
	ktap_expect_str(__FILE__, __LINE__, #got, got, part, true)

#endif
