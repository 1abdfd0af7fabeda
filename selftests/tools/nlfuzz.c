// SPDX-License-Identifier: GPL-2.0
/*
 * Sends the module seeded random mutations of recorded requests. Wholly random
 * ones would never get past the policy, so most keep their structure.
 */
#include <err.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "selftests/tools/tape.h"

#define POOL_MAX 8192
#define ATTR_TYPE_MAX 32
#define NEST_MAX 4

static struct genl genl;
static uint64_t state;
static const struct nlmsghdr *msgs[POOL_MAX];
static const struct nlattr *attrs[POOL_MAX];
static size_t msg_count, attr_count;
static unsigned long accepted, refused;

static uint32_t below(uint32_t limit)
{
	state = state * 6364136223846793005 + 1442695040888963407;
	return (state >> 32) * limit >> 32;
}

static bool one_in(uint32_t n)
{
	return !below(n);
}

static uint32_t telling_number(void)
{
	static const uint32_t edges[] = {
		15,   16,    63,    64,	     255,	 256,	     1024,
		4096, 65535, 65536, 1048575, 0x7fffffff, 0x80000000, UINT32_MAX,
	};

	return one_in(3) ? edges[below(ARRAY_SIZE(edges))] : below(9);
}

static bool has_room(const struct nlmsghdr *nlh, size_t len)
{
	return nlh->nlmsg_len + len < UINT16_MAX;
}

static void put_invented(struct nlmsghdr *nlh, uint16_t type)
{
	static const uint16_t lengths[] = { 0, 1, 1, 2, 4, 4, 4, 8, 16, 24, 64 };
	size_t len = one_in(8) ? below(1100) :
				 lengths[below(ARRAY_SIZE(lengths))];
	uint32_t data[1100 / 4];

	for (size_t i = 0; i < ARRAY_SIZE(data) && i * 4 < len; i++)
		data[i] = telling_number();
	if (has_room(nlh, len))
		mnl_attr_put(nlh, type, len, data);
}

static void put_copy(struct nlmsghdr *nlh, uint16_t type,
		     const struct nlattr *attr, bool garble)
{
	uint8_t *copy = (uint8_t *)mnl_nlmsg_get_payload_tail(nlh) + NLA_HDRLEN;
	uint16_t len = mnl_attr_get_payload_len(attr);
	uint32_t number = telling_number();

	if (!has_room(nlh, len))
		return;
	mnl_attr_put(nlh, type, len, mnl_attr_get_payload(attr));
	if (!garble || !len)
		return;
	if (len <= sizeof(number) && !one_in(4))
		memcpy(copy, &number, len);
	else
		copy[below(len)] ^= 1 << below(8);
}

/* Copies a run of attributes, and spoils one in @rarity of them. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static void put_mutated(struct nlmsghdr *nlh, const struct nlattr *attr,
			int len, uint32_t rarity, int depth)
{
	for (; mnl_attr_ok(attr, len);
	     len -= MNL_ALIGN(attr->nla_len), attr = mnl_attr_next(attr)) {
		uint16_t type = attr->nla_type;
		struct nlattr *nest;

		switch (one_in(rarity) ? below(8) : UINT32_MAX) {
		case 0:
			break;
		case 1:
			put_invented(nlh, type);
			break;
		case 2:
			put_copy(nlh, type, attrs[below(attr_count)], false);
			break;
		case 3:
			for (uint32_t n = one_in(8) ? below(70) : 2; n; n--)
				put_copy(nlh, type, attr, one_in(2));
			break;
		case 4 ... 7:
			put_copy(nlh, type, attr, true);
			break;
		default:
			if (!(type & NLA_F_NESTED) || depth == NEST_MAX) {
				put_copy(nlh, type, attr, false);
				break;
			}
			nest = mnl_attr_nest_start(nlh, type);
			put_mutated(nlh, mnl_attr_get_payload(attr),
				    mnl_attr_get_payload_len(attr), rarity,
				    depth + 1);
			mnl_attr_nest_end(nlh, nest);
		}
	}
	if (one_in(rarity))
		put_invented(nlh, 1 + below(ATTR_TYPE_MAX));
}

static struct nlmsghdr *mutate(const struct nlmsghdr *model, uint32_t rarity)
{
	uint8_t cmd = genl_header(model)->cmd;
	struct nlmsghdr *nlh;

	/* An object's add, set, del and get are neighbours. */
	if (one_in(rarity / 2))
		cmd += below(7) - 3;
	else if (one_in(rarity * 4))
		cmd = below(__LER_CMD_COUNT + 1);
	nlh = genl_msg(cmd);
	if (genl.op_flags[cmd] & GENL_CMD_CAP_DUMP && one_in(2))
		nlh->nlmsg_flags |= NLM_F_DUMP;
	put_mutated(nlh, mnl_nlmsg_get_payload_offset(model, GENL_HDRLEN),
		    (int)(model->nlmsg_len - GENL_HEADERS), rarity, 0);
	if (nlh->nlmsg_len > GENL_HEADERS && one_in(rarity * 8))
		((uint8_t *)nlh)[GENL_HEADERS +
				 below(nlh->nlmsg_len - GENL_HEADERS)] =
			below(256);
	return nlh;
}

/* Returns whether the module took it. */
static bool try(struct nlmsghdr *nlh)
{
	uint8_t cmd = genl_header(nlh)->cmd;
	int error = genl_call(&genl, nlh);

	if (error == EFAULT || error < 0 || error > EHWPOISON)
		errx(1, "command %u gave error %d", cmd, error);
	accepted += !error;
	refused += !!error;
	return !error;
}

static void try_transaction(const struct tape *tape)
{
	uint32_t rarity = 4 * (tape->change_count + 1) * (1 + below(4));
	struct nlmsghdr *commit;
	uint32_t count = 0;

	genl_call(&genl, genl_msg(LER_CMD_TXN_ABORT));
	try(genl_msg(LER_CMD_TXN_BEGIN));
	for (size_t i = 0; i < tape->change_count; i++)
		count += try(mutate(tape->changes[i], rarity));
	if (one_in(16)) {
		close(genl.fd);
		genl_open(&genl);
		return;
	}
	commit = genl_msg(LER_CMD_TXN_COMMIT);
	mnl_attr_put_u32(commit, LER_A_TXN_COUNT, count);
	if (one_in(4))
		mnl_attr_put(commit, LER_A_TXN_CHECK, 0, "");
	try(commit);
}

static void collect(const struct tape *tape)
{
	const struct nlattr *attr;

	for (size_t i = 0; i < tape->count && msg_count < POOL_MAX; i++) {
		msgs[msg_count++] = tape->msgs[i];
		mnl_attr_for_each(attr, tape->msgs[i], GENL_HDRLEN)
			if (attr_count < POOL_MAX)
				attrs[attr_count++] = attr;
	}
}

int main(int argc, char **argv)
{
	const struct tape *tapes;
	uint64_t total;

	if (argc < 4)
		errx(EXIT_USAGE, "usage: nlfuzz SEED MESSAGES TAPE...");
	state = parse_number(argv[1], UINT64_MAX);
	total = parse_number(argv[2], UINT64_MAX);
	tapes = tape_load_all(argv + 3, argc - 3);
	for (int i = 0; i < argc - 3; i++)
		collect(&tapes[i]);
	if (!attr_count)
		errx(1, "the tapes are empty");

	genl_open(&genl);
	while (accepted + refused < total) {
		if (one_in(64))
			try_transaction(&tapes[below(argc - 3)]);
		else
			try(mutate(msgs[below(msg_count)], 4 << below(3)));
		/* Else a stray txn-begin would swallow all that follows. */
		if (one_in(4))
			genl_call(&genl, genl_msg(LER_CMD_TXN_ABORT));
	}
	printf("accepted=%lu refused=%lu\n", accepted, refused);
	return 0;
}
