// SPDX-License-Identifier: GPL-2.0
/*
 * bench-wait: prints "ready", and when it is stopped, its longest wait in
 * microseconds. Give it a real-time priority, so that it waits only for the kernel.
 */
#include <err.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "selftests/tools/genl.h"

#define NS_PER_S 1000000000
/* What keeps the CPU is seen only from the next wake-up on, so add this to it. */
#define CPU_PERIOD_NS 200000
#define READ_PERIOD_NS 2000000

static struct genl genl;

static uint64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint64_t)now.tv_sec * NS_PER_S + now.tv_nsec;
}

static void doze(long ns)
{
	nanosleep(&(struct timespec){ .tv_nsec = ns }, NULL);
}

static uint64_t wait_for_cpu(void)
{
	uint64_t due = now_ns() + CPU_PERIOD_NS, now;

	doze(CPU_PERIOD_NS);
	now = now_ns();
	return now > due ? now - due : 0;
}

/* Asks in turn for the module's information, its statistics, a path and a rule. */
static uint64_t wait_for_answer(const char *path, uint32_t rule)
{
	static const uint8_t commands[] = { LER_CMD_INFO_GET, LER_CMD_STATS_GET,
					    LER_CMD_LSP_GET, LER_CMD_FTN_GET };
	static unsigned int turn;
	uint8_t command = commands[turn++ % ARRAY_SIZE(commands)];
	struct nlmsghdr *nlh = genl_msg(command);
	uint64_t start;

	if (command == LER_CMD_LSP_GET)
		mnl_attr_put_strz(nlh, LER_A_LSP_NAME, path);
	if (command == LER_CMD_FTN_GET)
		mnl_attr_put_u32(nlh, LER_A_FTN_ID, rule);
	doze(READ_PERIOD_NS);
	start = now_ns();
	if (genl_call(&genl, nlh))
		errx(1, "command %u failed: %s", command, genl.extack);
	return now_ns() - start;
}

int main(int argc, char **argv)
{
	bool reading = argc == 4 && !strcmp(argv[1], "read");
	uint64_t longest = 0;
	uint32_t rule = 0;

	if (reading) {
		rule = parse_number(argv[3], UINT32_MAX);
		genl_open(&genl);
	} else if (argc != 2 || strcmp(argv[1], "cpu") != 0) {
		fputs("Usage: bench-wait cpu             to run after a sleep\n"
		      "       bench-wait read PATH RULE  for the module to answer\n",
		      stderr);
		return EXIT_USAGE;
	}
	catch_stop();
	puts("ready");
	fflush(stdout);
	while (!stop_requested) {
		uint64_t waited = reading ? wait_for_answer(argv[2], rule) :
					    wait_for_cpu();

		if (waited > longest)
			longest = waited;
	}
	printf("%llu\n", (unsigned long long)longest / 1000);
	return 0;
}
