// SPDX-License-Identifier: GPL-2.0
/* Repeats recorded transactions: fast, or with failing allocations. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "selftests/tools/tape.h"

static struct genl genl;

static void usage(void)
{
	fputs("Usage: nlplay cycle ROUNDS TAPE...  each in turn; all must succeed\n"
	      "       nlplay churn TAPE...         the same, with dumps, whatever\n"
	      "                                    happens, until SIGTERM\n"
	      "       nlplay starve DO UNDO        fail each allocation of DO\n"
	      "       nlplay probe                 list the commands that are not\n"
	      "                                    refused with EPERM\n",
	      stderr);
	exit(EXIT_USAGE);
}

static void play(const struct tape *tape)
{
	int error = tape_play(tape, &genl);

	if (error)
		errx(1, "%s: %s: %s", tape->path, strerror(error), genl.extack);
}

/* Counters and times, which have 64 bits, and what follows links or traffic. */
static bool moves_by_itself(uint8_t cmd, const struct nlattr *attr, bool nested)
{
	uint16_t type = mnl_attr_get_type(attr);

	return mnl_attr_get_payload_len(attr) == sizeof(uint64_t) ||
	       cmd == LER_CMD_FLOW_GET ||
	       (cmd == LER_CMD_RULESET_GET && type == LER_A_RULESET_FLOWS) ||
	       (cmd == LER_CMD_LSP_GET && nested && type == LER_A_HOP_MTU);
}

static void hash_attr(uint64_t *hash, uint8_t cmd, const struct nlattr *attr,
		      bool nested)
{
	const uint8_t *bytes = (const uint8_t *)attr;

	if (moves_by_itself(cmd, attr, nested))
		return;
	for (unsigned int i = 0; i < attr->nla_len; i++)
		*hash = (*hash ^ bytes[i]) * 0x100000001b3;
}

static void hash_row(const struct nlmsghdr *nlh, void *hash)
{
	uint8_t cmd = genl_header(nlh)->cmd;
	const struct nlattr *attr, *inner;

	mnl_attr_for_each(attr, nlh, GENL_HDRLEN) {
		if (!(attr->nla_type & NLA_F_NESTED)) {
			hash_attr(hash, cmd, attr, false);
			continue;
		}
		mnl_attr_for_each_nested(inner, attr)
			hash_attr(hash, cmd, inner, true);
	}
}

static struct nlmsghdr *dump_msg(uint8_t cmd)
{
	struct nlmsghdr *nlh = genl_msg(cmd);

	nlh->nlmsg_flags |= NLM_F_DUMP;
	return nlh;
}

static uint64_t hash_tables(void)
{
	uint64_t hash = 1;

	for (unsigned int cmd = 0; cmd < ARRAY_SIZE(genl.op_flags); cmd++)
		if (genl.op_flags[cmd] & GENL_CMD_CAP_DUMP &&
		    !genl_send(&genl, dump_msg(cmd)) &&
		    genl_drain(&genl, hash_row, &hash))
			hash++;
	return hash;
}

static void cycle(uint64_t rounds, const struct tape *tapes, size_t count)
{
	genl_open(&genl);
	while (rounds--)
		for (size_t i = 0; i < count; i++)
			play(&tapes[i]);
}

static void churn(const struct tape *tapes, size_t count)
{
	unsigned long commits = 0;

	catch_stop();
	while (!stop_requested) {
		if (!genl_try_open(&genl)) {
			usleep(50000);
			continue;
		}
		for (size_t i = 0; i < count; i++) {
			commits += !tape_play(&tapes[i], &genl);
			hash_tables();
		}
		/* Leave a transaction behind, for the kernel to clean up. */
		if (!genl_call(&genl, genl_msg(LER_CMD_TXN_BEGIN)) &&
		    tapes->change_count)
			genl_send(&genl, tapes->changes[0]);
		close(genl.fd);
	}
	printf("commits=%lu\n", commits);
}

/* Returns whether the transaction got as far as allocation @nth. */
static bool send_starved(const struct tape *tape, unsigned int nth, int *error)
{
	int fd = open("/proc/thread-self/fail-nth", O_RDWR | O_CLOEXEC);
	char text[16], left[16] = "";
	int len = snprintf(text, sizeof(text), "%u", nth), reported;

	if (genl_call(&genl, genl_msg(LER_CMD_TXN_BEGIN)))
		errx(1, "cannot begin: %s", genl.extack);
	if (fd < 0 || write(fd, text, len) < 0)
		err(1, "fail-nth");
	*error = tape_send(tape, &genl);
	if (pread(fd, left, sizeof(left) - 1, 0) < 0 || write(fd, "0", 1) < 0)
		err(1, "fail-nth");
	close(fd);

	reported = genl_drain(&genl, NULL, NULL);
	*error = *error ? *error : reported;
	genl_send(&genl, genl_msg(LER_CMD_TXN_ABORT));
	return left[0] == '0';
}

static void starve(const struct tape *change, const struct tape *undo)
{
	unsigned int nth = 0, refused = 0, misreported = 0;
	uint64_t generation, tables;
	bool reached = true;
	int error;

	genl_open(&genl);
	generation = genl_generation(&genl);
	tables = hash_tables();
	while (reached) {
		reached = send_starved(change, ++nth, &error);
		if (genl_generation(&genl) != generation) {
			/* Without a buffer for the answer, it is ENOBUFS. */
			if (error && error != ENOBUFS)
				errx(1, "allocation %u: committed, yet %s", nth,
				     strerror(error));
			play(undo);
			generation = genl_generation(&genl);
			tables = hash_tables();
		} else if (!reached || (error != ENOMEM && error != ENOBUFS)) {
			warnx("allocation %u: not committed: %s: %s", nth,
			      strerror(error), genl.extack);
			misreported++;
		} else if (hash_tables() != tables) {
			errx(1, "allocation %u: refused, yet rows changed",
			     nth);
		} else {
			refused++;
		}
	}
	printf("allocations=%u refused=%u\n", nth - 1, refused);
	if (misreported)
		exit(EXIT_FAILURE);
}

static void probe(void)
{
	genl_open(&genl);
	for (unsigned int cmd = 0; cmd < ARRAY_SIZE(genl.op_flags); cmd++) {
		uint32_t flags = genl.op_flags[cmd];

		if ((flags & GENL_CMD_CAP_DO &&
		     genl_call(&genl, genl_msg(cmd)) != EPERM) ||
		    (flags & GENL_CMD_CAP_DUMP &&
		     genl_call(&genl, dump_msg(cmd)) != EPERM))
			printf("%u\n", cmd);
	}
}

int main(int argc, char **argv)
{
	const char *mode = argc > 1 ? argv[1] : "";

	if (!strcmp(mode, "cycle") && argc > 3) {
		cycle(parse_number(argv[2], UINT64_MAX),
		      tape_load_all(argv + 3, argc - 3), argc - 3);
	} else if (!strcmp(mode, "churn") && argc > 2) {
		churn(tape_load_all(argv + 2, argc - 2), argc - 2);
	} else if (!strcmp(mode, "starve") && argc == 4) {
		const struct tape *tapes = tape_load_all(argv + 2, 2);

		starve(&tapes[0], &tapes[1]);
	} else if (!strcmp(mode, "probe") && argc == 2) {
		probe();
	} else {
		usage();
	}
	return 0;
}
