// SPDX-License-Identifier: GPL-2.0
/*
 * Takes the module to each of its limits and one step beyond, with requests
 * that lerctl would refuse to send.
 */
#include <err.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>

#include "selftests/tools/genl.h"

#define ROWS_A_COMMIT 20000

static struct genl genl;

static void put_filler(struct nlmsghdr *nlh, uint16_t type, size_t len,
		       bool string)
{
	char text[2048] = "";

	memset(text, 'x', len);
	mnl_attr_put(nlh, type, len + string, text);
}

static void put_index(struct nlmsghdr *nlh, uint16_t type, uint32_t n)
{
	uint8_t index[4];

	put32(index, n);
	mnl_attr_put(nlh, type, sizeof(index), index);
}

static void put_name(struct nlmsghdr *nlh, uint16_t type, uint32_t n)
{
	char name[16];

	snprintf(name, sizeof(name), "n%u", n);
	mnl_attr_put_strz(nlh, type, name);
}

/* Row number @n of each table, from 1. */

static struct nlmsghdr *ftn(uint32_t n)
{
	struct nlmsghdr *nlh = genl_msg(LER_CMD_FTN_ADD);

	mnl_attr_put_u32(nlh, LER_A_FTN_ID, n);
	return nlh;
}

/* Needs rules 1 to 2000. */
static struct nlmsghdr *map(uint32_t n)
{
	struct nlmsghdr *nlh = genl_msg(LER_CMD_MAP_ADD);

	put_name(nlh, LER_A_MAP_IIF, n / 2000);
	mnl_attr_put_u32(nlh, LER_A_MAP_FTN, n % 2000 + 1);
	return nlh;
}

static struct nlmsghdr *lsp(uint32_t n)
{
	struct nlmsghdr *nlh = genl_msg(LER_CMD_LSP_ADD);

	put_name(nlh, LER_A_LSP_NAME, n);
	put_index(nlh, LER_A_LSP_FOLLOW, 0xc0000201);
	return nlh;
}

static struct nlmsghdr *tunnel(uint32_t n)
{
	struct nlmsghdr *nlh = genl_msg(LER_CMD_TUNNEL_ADD);

	mnl_attr_put_u32(nlh, LER_A_TUNNEL_ID, 1);
	mnl_attr_put_u32(nlh, LER_A_TUNNEL_INSTANCE, n);
	mnl_attr_put_u32(nlh, LER_A_TUNNEL_INGRESS, 1);
	mnl_attr_put_u32(nlh, LER_A_TUNNEL_EGRESS, 2);
	return nlh;
}

static struct nlmsghdr *out_segment(uint32_t n)
{
	struct nlmsghdr *nlh = genl_msg(LER_CMD_OUT_SEGMENT_ADD);

	put_index(nlh, LER_A_OUT_SEGMENT_INDEX, n);
	mnl_attr_put(nlh, LER_A_OUT_SEGMENT_DISABLED, 0, "");
	return nlh;
}

static struct nlmsghdr *label(uint32_t n)
{
	struct nlmsghdr *nlh = genl_msg(LER_CMD_LABEL_ADD);

	put_index(nlh, LER_A_LABEL_STACK, n / 8 + 1);
	mnl_attr_put_u32(nlh, LER_A_LABEL_POSITION, n % 8 + 1);
	mnl_attr_put_u32(nlh, LER_A_LABEL_LABEL, 16);
	return nlh;
}

static struct nlmsghdr *xc(uint32_t n)
{
	struct nlmsghdr *nlh = genl_msg(LER_CMD_XC_ADD);

	put_index(nlh, LER_A_XC_INDEX, n / 8 + 1);
	put_index(nlh, LER_A_XC_OUT_SEGMENT, n);
	return nlh;
}

static struct nlmsghdr *record(uint32_t n)
{
	struct nlmsghdr *nlh = genl_msg(LER_CMD_RECORD_ADD);

	mnl_attr_put_u32(nlh, LER_A_RECORD_KIND, 1);
	put_index(nlh, LER_A_RECORD_KEY, n);
	return nlh;
}

static struct nlmsghdr *ruleset(uint32_t n)
{
	struct nlmsghdr *nlh = genl_msg(LER_CMD_RULESET_ADD);

	mnl_attr_put_u32(nlh, LER_A_RULESET_ID, LER_RULESET_BUILTIN + n);
	mnl_attr_put_u32(nlh, LER_A_RULESET_SIZE, LER_RULESET_SIZE_MAX);
	return nlh;
}

static struct nlmsghdr *task(uint32_t n)
{
	struct nlmsghdr *nlh = genl_msg(LER_CMD_TASK_ADD);

	mnl_attr_put_u32(nlh, LER_A_TASK_ID, n);
	return nlh;
}

static struct nlmsghdr *reader(uint32_t n)
{
	struct nlmsghdr *nlh = genl_msg(LER_CMD_READER_ADD);

	mnl_attr_put_u32(nlh, LER_A_READER_ID, n);
	mnl_attr_put_u32(nlh, LER_A_READER_RULESET, LER_RULESET_BUILTIN);
	return nlh;
}

static struct nlmsghdr *meter_if(uint32_t n)
{
	struct nlmsghdr *nlh = genl_msg(LER_CMD_METER_IF_ADD);

	put_name(nlh, LER_A_METER_IF_NAME, n);
	return nlh;
}

static struct nlmsghdr *subscriber(uint32_t n)
{
	struct nlmsghdr *nlh = genl_msg(LER_CMD_SUBSCRIBER_ADD);

	put_index(nlh, LER_A_SUBSCRIBER_ADDRESS, n);
	mnl_attr_put_u8(nlh, LER_A_SUBSCRIBER_PREFIX_LEN, 32);
	put_filler(nlh, LER_A_SUBSCRIBER_NAME, 1, false);
	return nlh;
}

static struct nlmsghdr *meg(uint32_t n)
{
	struct nlmsghdr *nlh = genl_msg(LER_CMD_MEG_ADD);

	mnl_attr_put_u32(nlh, LER_A_MEG_ID, n);
	put_name(nlh, LER_A_MEG_NAME, n);
	return nlh;
}

static struct nlmsghdr *me(uint32_t n)
{
	struct nlmsghdr *nlh = genl_msg(LER_CMD_ME_ADD);

	mnl_attr_put_u32(nlh, LER_A_ME_MEG, n);
	mnl_attr_put_u32(nlh, LER_A_ME_ID, 1);
	mnl_attr_put_u32(nlh, LER_A_ME_MP, 1);
	put_name(nlh, LER_A_ME_NAME, n);
	return nlh;
}

static struct nlmsghdr *pw(uint32_t n)
{
	struct nlmsghdr *nlh = genl_msg(LER_CMD_PW_ADD);
	struct nlattr *target = mnl_attr_nest_start(nlh, LER_A_PW_TARGET);

	put_name(nlh, LER_A_TARGET_TUNNEL, 1);
	mnl_attr_nest_end(nlh, target);
	mnl_attr_put_u32(nlh, LER_A_PW_ID, n);
	put_name(nlh, LER_A_PW_DEV, n);
	mnl_attr_put_u32(nlh, LER_A_PW_IN_LABEL, 16 + n);
	mnl_attr_put_u32(nlh, LER_A_PW_OUT_LABEL, 16);
	return nlh;
}

static struct nlmsghdr *encap(uint32_t n)
{
	struct nlmsghdr *nlh = genl_msg(LER_CMD_ENCAP_ADD);

	put_name(nlh, LER_A_ENCAP_NAME, n);
	mnl_attr_put_u8(nlh, LER_A_ENCAP_TYPE, LER_ENCAP_TYPE_GRE);
	put_index(nlh, LER_A_ENCAP_ENDPOINT, 0xc0000201);
	return nlh;
}

static struct nlmsghdr *prefix_set(uint32_t n)
{
	struct nlmsghdr *nlh = genl_msg(LER_CMD_PREFIX_SET_ADD);

	put_name(nlh, LER_A_PREFIX_SET_NAME, n);
	return nlh;
}

static struct nlmsghdr *fastpath(uint32_t n)
{
	struct nlmsghdr *nlh = genl_msg(LER_CMD_FASTPATH_ADD);

	put_name(nlh, LER_A_FASTPATH_NAME, n);
	return nlh;
}

static struct nlmsghdr *meter(uint32_t n)
{
	return genl_msg(LER_CMD_METER_SET);
}

/* A request in which one size or value is @n. A later attribute wins. */

static void put_hop(struct nlmsghdr *nlh, uint32_t depth, uint32_t value)
{
	struct nlattr *nest = mnl_attr_nest_start(nlh, LER_A_LSP_HOP);
	uint32_t labels[LER_STACK_DEPTH_MAX + 1];

	for (uint32_t i = 0; i < depth; i++)
		labels[i] = value;
	mnl_attr_put(nlh, LER_A_HOP_LABELS, depth * sizeof(*labels), labels);
	put_index(nlh, LER_A_HOP_VIA, 0xc0000201);
	mnl_attr_put_strz(nlh, LER_A_HOP_DEV, "absent");
	mnl_attr_nest_end(nlh, nest);
}

static struct nlmsghdr *path(uint32_t hops, uint32_t depth, uint32_t value)
{
	struct nlmsghdr *nlh = genl_msg(LER_CMD_LSP_ADD);

	mnl_attr_put_strz(nlh, LER_A_LSP_NAME, "limit");
	for (uint32_t i = 0; i < hops; i++)
		put_hop(nlh, depth, value + i);
	return nlh;
}

static struct nlmsghdr *hops(uint32_t n)
{
	return path(n, 1, 16);
}

static struct nlmsghdr *stack_depth(uint32_t n)
{
	return path(1, n, 16);
}

static struct nlmsghdr *label_value(uint32_t n)
{
	return path(1, 1, n);
}

static struct nlmsghdr *vxlan(uint32_t n)
{
	struct nlmsghdr *nlh = encap(n);

	mnl_attr_put_u8(nlh, LER_A_ENCAP_TYPE, LER_ENCAP_TYPE_VXLAN_GPE);
	return nlh;
}

static struct nlmsghdr *l2tp(uint32_t n)
{
	struct nlmsghdr *nlh = encap(n);

	mnl_attr_put_u8(nlh, LER_A_ENCAP_TYPE, LER_ENCAP_TYPE_L2TPV3);
	mnl_attr_put_u32(nlh, LER_A_ENCAP_SESSION, 1);
	return nlh;
}

enum measure {
	BY_REQUEST,
	BINARY,
	STRING,
	NUMBER,
	ROWS,
	CHANGES
};

static const struct limit {
	const char *name;
	uint32_t max;
	enum measure measure;
	struct nlmsghdr *(*request)(uint32_t n);
	uint16_t attr; /* added to request(1) */
	uint32_t named; /* by the refusal, if that is not max */
} limits[] = {
	{ "hops", LER_HOPS_MAX, BY_REQUEST, hops },
	{ "stack-depth", LER_STACK_DEPTH_MAX, BY_REQUEST, stack_depth,
	  .named = LER_STACK_DEPTH_MAX * sizeof(uint32_t) },
	{ "label-value", LER_LABEL_MAX, BY_REQUEST, label_value },
	{ "segment-label", LER_LABEL_MAX, NUMBER, out_segment,
	  LER_A_OUT_SEGMENT_LABEL },
	{ "stack-label", LER_LABEL_MAX, NUMBER, label, LER_A_LABEL_LABEL },
	{ "tunnel-id", UINT16_MAX, NUMBER, tunnel, LER_A_TUNNEL_ID },
	{ "lsp-name", LER_NAME_LEN_MAX, STRING, lsp, LER_A_LSP_NAME },
	{ "tunnel-name", LER_NAME_LEN_MAX, STRING, tunnel, LER_A_TUNNEL_NAME },
	{ "ifname", LER_IFNAME_LEN_MAX, STRING, ftn, LER_A_FTN_IIF },
	{ "descr", LER_DESCR_LEN_MAX, BINARY, ftn, LER_A_FTN_DESCR },
	{ "index", LER_INDEX_LEN_MAX, BINARY, xc, LER_A_XC_INDEX },
	{ "record-key", LER_RECORD_KEY_LEN_MAX, BINARY, record,
	  LER_A_RECORD_KEY },
	{ "userdata", LER_USERDATA_LEN_MAX, BINARY, tunnel,
	  LER_A_TUNNEL_USERDATA },
	{ "ruleset-id", LER_RULESET_ID_MAX, NUMBER, ruleset, LER_A_RULESET_ID },
	{ "ruleset-size", LER_RULESET_SIZE_MAX, NUMBER, ruleset,
	  LER_A_RULESET_SIZE },
	{ "ruleset-name", LER_METER_TEXT_LEN_MAX, BINARY, ruleset,
	  LER_A_RULESET_NAME },
	{ "max-flows", LER_FLOW_COUNT_MAX, NUMBER, meter,
	  LER_A_METER_MAX_FLOWS },
	{ "sample", LER_SAMPLE_MAX, NUMBER, meter_if, LER_A_METER_IF_SAMPLE },
	{ "subscriber-name", LER_OPERAND_LEN_MAX, BINARY, subscriber,
	  LER_A_SUBSCRIBER_NAME },
	{ "meg-name", LER_OAM_NAME_LEN_MAX, STRING, meg, LER_A_MEG_NAME },
	{ "me-name", LER_OAM_NAME_LEN_MAX, STRING, me, LER_A_ME_NAME },
	{ "encap-name", LER_NAME_LEN_MAX, STRING, encap, LER_A_ENCAP_NAME },
	{ "encap-labels", LER_STACK_DEPTH_MAX * sizeof(uint32_t), BINARY, encap,
	  LER_A_ENCAP_LABELS },
	{ "colors", LER_ENCAP_COLORS_MAX * sizeof(uint32_t), BINARY, encap,
	  LER_A_ENCAP_COLORS },
	{ "vni", LER_VNI_MAX, NUMBER, vxlan, LER_A_ENCAP_VNI },
	{ "cookie", LER_COOKIE_LEN_MAX, BINARY, l2tp, LER_A_ENCAP_COOKIE },
	{ "set-name", LER_NAME_LEN_MAX, STRING, prefix_set,
	  LER_A_PREFIX_SET_NAME },
	{ "megs", LER_OAM_COUNT_MAX, ROWS, meg },
	{ "mes", LER_OAM_COUNT_MAX, ROWS, me },
	{ "pseudowires", LER_OAM_COUNT_MAX, ROWS, pw },
	{ "rulesets", LER_RULESET_ID_MAX - 1, ROWS, ruleset,
	  .named = LER_RULESET_ID_MAX },
	{ "tasks", LER_TASK_COUNT_MAX, ROWS, task },
	{ "readers", LER_READER_COUNT_MAX, ROWS, reader },
	{ "interfaces", LER_METER_IF_COUNT_MAX, ROWS, meter_if },
	{ "subscribers", LER_SUBSCRIBER_COUNT_MAX, ROWS, subscriber },
	{ "rules", LER_FTN_COUNT_MAX, ROWS, ftn },
	{ "places", LER_MAP_COUNT_MAX, ROWS, map },
	{ "paths", LER_LSP_COUNT_MAX, ROWS, lsp },
	{ "tunnels", LER_TUNNEL_COUNT_MAX, ROWS, tunnel },
	{ "encaps", LER_ENCAP_COUNT_MAX, ROWS, encap },
	{ "sets", LER_PREFIX_SET_COUNT_MAX, ROWS, prefix_set },
	{ "fastpaths", LER_FASTPATH_COUNT_MAX, ROWS, fastpath },
	{ "out-segments", LER_SEGMENT_COUNT_MAX, ROWS, out_segment },
	{ "cross-connects", LER_SEGMENT_COUNT_MAX, ROWS, xc },
	{ "labels", LER_LABEL_COUNT_MAX, ROWS, label },
	{ "records", LER_SEGMENT_COUNT_MAX, ROWS, record },
	{ "changes", LER_TXN_COUNT_MAX, CHANGES, ftn },
};

static void must(int error, const char *what)
{
	if (error)
		errx(1, "%s: %s: %s", what, strerror(error), genl.extack);
}

static void begin(void)
{
	must(genl_call(&genl, genl_msg(LER_CMD_TXN_BEGIN)), "txn-begin");
}

static void queue(const struct limit *limit, uint32_t first, uint32_t last)
{
	static char chunk[GENL_MSG_MAX];
	size_t len = 0;

	for (uint32_t n = first; n <= last; n++) {
		struct nlmsghdr *nlh = limit->request(n);

		nlh->nlmsg_type = genl.family;
		memcpy(chunk + len, nlh, nlh->nlmsg_len);
		len += nlh->nlmsg_len;
		if (len < sizeof(chunk) / 8 && n < last)
			continue;
		if (send(genl.fd, chunk, len, 0) < 0)
			err(1, "%s", limit->name);
		must(genl_drain(&genl, NULL, NULL), limit->name);
		len = 0;
	}
}

static void fill(const struct limit *limit, uint32_t rows, uint32_t step)
{
	for (uint32_t done = 0; done < rows; done += step) {
		step = step < rows - done ? step : rows - done;
		begin();
		queue(limit, done + 1, done + step);
		must(genl_commit(&genl, step), "txn-commit");
		must(genl_drain(&genl, NULL, NULL), limit->name);
	}
}

/* Dies of SIGALRM early in the commit. */
static void abandon(const struct limit *limit, uint32_t rows)
{
	struct itimerval soon = { .it_value.tv_usec = 5000 };

	begin();
	queue(limit, 1, rows);
	setitimer(ITIMER_REAL, &soon, NULL);
	genl_commit(&genl, rows);
}

/* Validates the request and leaves nothing behind. */
static int rehearse(const struct limit *limit, uint32_t n)
{
	struct nlmsghdr *nlh;
	int error;

	begin();
	nlh = limit->request(limit->measure == BY_REQUEST ? n : 1);
	if (limit->measure == NUMBER)
		mnl_attr_put_u32(nlh, limit->attr, n);
	else if (limit->measure != BY_REQUEST)
		put_filler(nlh, limit->attr, n, limit->measure == STRING);
	error = genl_call(&genl, nlh);
	if (error) {
		genl_send(&genl, genl_msg(LER_CMD_TXN_ABORT));
		return error;
	}
	nlh = genl_msg(LER_CMD_TXN_COMMIT);
	mnl_attr_put_u32(nlh, LER_A_TXN_COUNT, 1);
	mnl_attr_put(nlh, LER_A_TXN_CHECK, 0, "");
	return genl_call(&genl, nlh);
}

static bool names(const char *sentence, uint32_t number)
{
	char text[16];

	snprintf(text, sizeof(text), " %u", number);
	return strstr(sentence, text);
}

static void exceed(const struct limit *limit)
{
	uint32_t named = limit->named ? limit->named : limit->max;
	int error;

	if (limit->measure < ROWS) {
		must(rehearse(limit, limit->max), limit->name);
		error = rehearse(limit, limit->max + 1);
	} else {
		if (limit->measure == ROWS) {
			fill(limit, limit->max, ROWS_A_COMMIT);
		} else {
			begin();
			queue(limit, 1, limit->max);
		}
		error = genl_call(&genl, limit->request(limit->max + 1));
	}
	if (!error)
		errx(1, "%s: %u gets through", limit->name, limit->max + 1);
	if (!names(genl.extack, named))
		errx(1, "%s: the refusal does not say %u: %s", limit->name,
		     named, genl.extack);
	printf("%s %u: %s\n", limit->name, limit->max, genl.extack);
}

static const struct limit *find(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(limits); i++)
		if (!strcmp(limits[i].name, name))
			return &limits[i];
	errx(EXIT_USAGE, "no limit is called %s", name);
}

/* Stops itself before the commit. With a change of the meter, as files have. */
static void hesitate(const struct limit *limit, uint32_t rows)
{
	begin();
	queue(find("interfaces"), 1, 1);
	queue(limit, 1, rows);
	raise(SIGSTOP);
	must(genl_commit(&genl, rows + 1), "txn-commit");
}

int main(int argc, char **argv)
{
	const char *mode = argc > 1 ? argv[1] : "";

	genl_open(&genl);
	if (!strcmp(mode, "sizes") && argc == 2) {
		for (size_t i = 0; i < ARRAY_SIZE(limits); i++)
			if (limits[i].measure < ROWS)
				exceed(&limits[i]);
	} else if (!strcmp(mode, "exceed") && argc == 3) {
		exceed(find(argv[2]));
	} else if (!strcmp(mode, "fill") && argc == 4) {
		fill(find(argv[2]), parse_number(argv[3], INT32_MAX),
		     UINT32_MAX);
	} else if (!strcmp(mode, "die") && argc == 4) {
		abandon(find(argv[2]), parse_number(argv[3], INT32_MAX));
	} else if (!strcmp(mode, "stop") && argc == 4) {
		hesitate(find(argv[2]), parse_number(argv[3], INT32_MAX));
	} else {
		fputs("Usage: nllimit sizes            exceed each limit on one request\n"
		      "       nllimit exceed TABLE     fill it, and add one row more\n"
		      "       nllimit fill TABLE ROWS  in one transaction\n"
		      "       nllimit die TABLE ROWS   the same, killed as it runs\n"
		      "       nllimit stop TABLE ROWS  the same, with a SIGSTOP before the commit\n",
		      stderr);
		return EXIT_USAGE;
	}
	return 0;
}
