// SPDX-License-Identifier: GPL-2.0
/* A meter reader that takes one step at a time, so that suites can look between. */
#include <err.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "agent/proto/rtfm/meter.h"

#define ACKS_AT_ONCE 500

static struct ler_client *client, *acker;
static struct ler_error error;
static struct ler_reader_row reader;

static struct nlmsghdr *acks;
static unsigned int unsent;
static uint64_t packets, fresh;

static void usage(void)
{
	fputs("Usage: flowread COMMAND [COMMAND...]\n"
	      "  add ID RULESET TIMEOUT   register a reader that goes by time\n"
	      "  add-acks ID RULESET      or one that acknowledges counts\n"
	      "  begin ID                 begin a collection\n"
	      "  finish ID                finish it\n"
	      "  take ID FLOWS            collect and acknowledge until so many flows\n"
	      "                           were new, and print the new packets\n"
	      "  count                    dump all flows, and print how many\n"
	      "  lost IFINDEX             print an unlisted interface's losses\n",
	      stderr);
	exit(2);
}

static void must(int ret)
{
	if (ret < 0)
		errx(1, "%s", error.text);
}

static uint32_t number(char ***argv)
{
	if (!**argv)
		usage();
	return strtoul(*(*argv)++, NULL, 10);
}

static void add(char ***argv, bool acknowledges)
{
	struct ler_batch batch = { 0 };

	reader = (struct ler_reader_row){ .id = number(argv),
					  .acks = acknowledges };
	reader.ruleset = number(argv);
	reader.timeout = acknowledges ? 0 : number(argv);
	must(ler_row_queue(&batch, &ler_reader_type, LER_VERB_ADD, &reader, 0,
			   &error));
	must(ler_batch_commit(&batch, client, NULL, &error));
	ler_batch_clear(&batch);
}

static void send_acks(void)
{
	if (unsent)
		must(ler_request(acker, acks, NULL, NULL, &error));
	unsent = 0;
}

static int acknowledge(const struct ler_flow_row *flow, void *data)
{
	packets += flow->total.to_packets - flow->acked.to_packets +
		   flow->total.from_packets - flow->acked.from_packets;
	fresh += !flow->acked.first_time;
	if (!unsent)
		acks = ler_flow_ack_msg(acker, reader.id);
	ler_flow_ack_put(acks, flow->index, &flow->total);
	if (++unsent == ACKS_AT_ONCE)
		send_acks();
	return 0;
}

static void take(char ***argv)
{
	struct ler_flow_dump dump = { .reader = number(argv),
				      .flow = acknowledge };
	uint32_t wanted = number(argv);

	reader.id = dump.reader;
	packets = 0;
	fresh = 0;
	do {
		must(ler_flow_dump(client, &dump, &error));
		send_acks();
		must(ler_reader_collect(client, &reader, true, &error));
	} while (fresh < wanted);
	printf("%" PRIu64 "\n", packets);
}

static int count_flow(const struct ler_flow_row *flow, void *count)
{
	++*(unsigned int *)count;
	return 0;
}

static void count(void)
{
	unsigned int flows = 0;
	struct ler_flow_dump dump = { .flow = count_flow, .data = &flows };

	must(ler_flow_dump(client, &dump, &error));
	printf("%u\n", flows);
}

static void lost(uint32_t ifindex)
{
	struct nlmsghdr *nlh = ler_msg(client, LER_CMD_METER_GET);
	const struct nlattr *tb[__LER_A_METER_COUNT];
	struct ler_attrs reply;

	mnl_attr_put_u32(nlh, LER_A_METER_IFINDEX, ifindex);
	must(ler_query(client, nlh, &reply, &error));
	ler_attrs_index(reply, tb, __LER_A_METER_LAST);
	printf("%" PRIu64 "\n", ler_attr_uint(tb[LER_A_METER_UNLISTED_LOST]));
}

int main(int argc, char **argv)
{
	if (argc < 2)
		usage();
	must(ler_client_open(&client, &error));
	must(ler_client_open(&acker, &error));

	for (argv++; *argv;) {
		const char *command = *argv++;

		if (!strcmp(command, "add") || !strcmp(command, "add-acks")) {
			add(&argv, strcmp(command, "add"));
		} else if (!strcmp(command, "begin") ||
			   !strcmp(command, "finish")) {
			reader.id = number(&argv);
			must(ler_reader_collect(client, &reader,
						*command == 'f', &error));
		} else if (!strcmp(command, "take")) {
			take(&argv);
		} else if (!strcmp(command, "count")) {
			count();
		} else if (!strcmp(command, "lost")) {
			lost(number(&argv));
		} else {
			usage();
		}
	}
	ler_client_close(acker);
	ler_client_close(client);
	return 0;
}
