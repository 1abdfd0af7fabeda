// SPDX-License-Identifier: GPL-2.0
#include "selftests/tools/capture.h"

#include <arpa/inet.h>
#include <err.h>
#include <inttypes.h>
#include <linux/if_packet.h>
#include <net/if_arp.h>
#include <poll.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "selftests/tools/decode.h"

#define WATCH_MAX 16
#define SNAP_LEN 0x40000
#define BUFFER_SIZE (64 << 20)
#define TEXT_MAX 4096

struct condition {
	const char *name, *value;
	bool negated;
};

struct total {
	char *line;
	uint64_t packets, octets;
};

static struct {
	struct link link[WATCH_MAX];
	struct pollfd poll[WATCH_MAX];
	unsigned int links;

	const char *column[FIELDS_MAX];
	struct condition filter[FIELDS_MAX], end;
	unsigned int columns, filters;
	bool all, summarise;
	uint64_t wanted, seen, seconds;
	void *totals;
	FILE *pcap;
} cap = { .seconds = 30 };

static void watch(const char *spec)
{
	struct sockaddr_ll addr = { AF_PACKET, htons(ETH_P_ALL) };
	struct link *link = &cap.link[cap.links];
	int on = 1, size = BUFFER_SIZE, fd;

	if (cap.links == WATCH_MAX)
		errx(EXIT_USAGE, "too many devices to watch");
	link_find(link, spec);
	addr.sll_ifindex = link->ifindex;
	fd = netns_socket(link->netns, AF_PACKET, SOCK_RAW, 0);
	if (setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size)) ||
	    setsockopt(fd, SOL_PACKET, PACKET_AUXDATA, &on, sizeof(on)) ||
	    setsockopt(fd, SOL_PACKET, PACKET_IGNORE_OUTGOING, &on,
		       sizeof(on)) ||
	    bind(fd, (struct sockaddr *)&addr, sizeof(addr)))
		err(1, "watching %s", spec);
	cap.poll[cap.links++] = (struct pollfd){ .fd = fd, .events = POLLIN };
}

static struct condition parse_condition(char *text)
{
	char *sign = strchr(text, '=');
	bool negated;

	if (!sign || sign == text)
		errx(EXIT_USAGE, "\"%s\" is not FIELD=VALUE", text);
	negated = sign[-1] == '!';
	sign[-negated] = '\0';
	return (struct condition){ text, sign + 1, negated };
}

static void open_pcap(const char *path)
{
	const struct {
		uint32_t magic;
		uint16_t major, minor;
		uint32_t zone, accuracy, snap_len, link_type;
	} header = { 0xa1b2c3d4, 2, 4, 0, 0, SNAP_LEN, 1 };

	cap.pcap = fopen(path, "we");
	if (!cap.pcap || !fwrite(&header, sizeof(header), 1, cap.pcap) ||
	    fflush(cap.pcap))
		err(1, "%s", path);
}

bool capture_option(int option, char *arg)
{
	switch (option) {
	case 'w':
		watch(arg);
		return true;
	case 'o':
		for (cap.columns = 0; arg && cap.columns < FIELDS_MAX;)
			cap.column[cap.columns++] = strsep(&arg, ",");
		return true;
	case 'm':
		if (cap.filters == FIELDS_MAX)
			errx(EXIT_USAGE, "too many conditions");
		cap.filter[cap.filters++] = parse_condition(arg);
		return true;
	case 's':
		cap.summarise = true;
		return true;
	case 'c':
		cap.wanted = parse_number(arg, UINT64_MAX);
		return true;
	case 'e':
		cap.end = parse_condition(arg);
		return true;
	case 't':
		cap.seconds = parse_number(arg, UINT32_MAX);
		return true;
	case 'a':
		cap.all = true;
		return true;
	case 'W':
		open_pcap(arg);
		return true;
	default:
		return false;
	}
}

const struct link *capture_link(void)
{
	return cap.links ? cap.link : NULL;
}

bool capture_has_goal(void)
{
	return cap.seen < cap.wanted || cap.end.name;
}

static bool holds(const struct condition *c, const struct fields *fields)
{
	return !strcmp(fields_get(fields, c->name), c->value) != c->negated;
}

static void format(const struct fields *fields, char *line)
{
	size_t len = 0;

	for (unsigned int i = 0; i < cap.columns && len < TEXT_MAX; i++)
		len += snprintf(line + len, TEXT_MAX - len, "%s%s",
				i ? " " : "",
				fields_get(fields, cap.column[i]));
	if (cap.columns)
		return;
	for (unsigned int i = 0; i < fields->len && len < TEXT_MAX; i++)
		len += snprintf(line + len, TEXT_MAX - len, "%s%s%s=%s",
				i ? " " : "", fields->field[i].prefix,
				fields->field[i].name, fields->field[i].value);
}

static int compare_totals(const void *a, const void *b)
{
	return strverscmp(((const struct total *)a)->line,
			  ((const struct total *)b)->line);
}

static void add_to_total(char *line, size_t octets)
{
	struct total key = { .line = line }, *total;
	struct total **found = tfind(&key, &cap.totals, compare_totals);

	total = found ? *found : calloc(1, sizeof(*total));
	if (!total)
		err(1, "calloc");
	if (!found) {
		total->line = strdup(line);
		if (!total->line ||
		    !tsearch(total, &cap.totals, compare_totals))
			err(1, "tsearch");
	}
	total->packets++;
	total->octets += octets;
}

static void print_total(const void *node, VISIT visit, int depth)
{
	const struct total *total = *(const struct total *const *)node;

	if (visit == postorder || visit == leaf)
		printf("%" PRIu64 " %" PRIu64 " %s\n", total->packets,
		       total->octets, total->line);
}

static void report(const struct fields *fields, const uint8_t *frame,
		   size_t len)
{
	char line[TEXT_MAX] = "";

	if (fields->chatter && !cap.all)
		return;
	if (cap.end.name && holds(&cap.end, fields))
		cap.end.name = NULL;
	for (unsigned int i = 0; i < cap.filters; i++)
		if (!holds(&cap.filter[i], fields))
			return;
	cap.seen++;
	if (cap.pcap) {
		uint64_t ms = now_ms();
		uint32_t record[] = { ms / 1000, ms % 1000 * 1000, len, len };

		if (!fwrite(record, sizeof(record), 1, cap.pcap) ||
		    !fwrite(frame, len, 1, cap.pcap))
			err(1, "writing the pcap file");
	}
	format(fields, line);
	if (cap.summarise)
		add_to_total(line, fields->ip_len);
	else
		puts(line);
}

static void add_mac(struct fields *fields, const char *name, const uint8_t *mac)
{
	fields_add(fields, name, "%02x:%02x:%02x:%02x:%02x:%02x", mac[0],
		   mac[1], mac[2], mac[3], mac[4], mac[5]);
}

static bool receive(unsigned int i)
{
	static uint8_t frame[SNAP_LEN];
	static struct fields fields;
	union {
		char space[CMSG_SPACE(sizeof(struct tpacket_auxdata))];
		struct cmsghdr header;
	} control;
	struct iovec iov = { frame, sizeof(frame) };
	struct sockaddr_ll from;
	struct msghdr msg = {
		.msg_name = &from,
		.msg_namelen = sizeof(from),
		.msg_iov = &iov,
		.msg_iovlen = 1,
		.msg_control = &control,
		.msg_controllen = sizeof(control),
	};
	ssize_t len = recvmsg(cap.poll[i].fd, &msg, MSG_DONTWAIT);
	struct tpacket_auxdata aux;

	if (len < 0)
		return false;
	memcpy(&aux, CMSG_DATA(&control.header), sizeof(aux));
	fields.len = 0;
	fields.ip_len = 0;
	fields.chatter = false;
	fields.csum_pending = aux.tp_status & TP_STATUS_CSUMNOTREADY;
	fields_add(&fields, "dev", "%s", cap.link[i].spec);
	fields_add(&fields, "frame", "%zd", len);
	if (aux.tp_status & TP_STATUS_VLAN_VALID)
		fields_add(&fields, "vlan", "%u", aux.tp_vlan_tci & 0xfff);
	if ((from.sll_hatype == ARPHRD_ETHER ||
	     from.sll_hatype == ARPHRD_LOOPBACK) &&
	    len >= ETH_HLEN) {
		add_mac(&fields, "smac", frame + ETH_ALEN);
		add_mac(&fields, "dmac", frame);
		decode(&fields, get16(frame + ETH_HLEN - 2), frame + ETH_HLEN,
		       len - ETH_HLEN);
	} else if (aux.tp_net <= len) {
		decode(&fields, ntohs(from.sll_protocol), frame + aux.tp_net,
		       len - aux.tp_net);
	}
	report(&fields, frame, len);
	return true;
}

void capture_poll(int timeout_ms)
{
	if (timeout_ms)
		poll(cap.poll, cap.links, timeout_ms);
	for (unsigned int i = 0; i < cap.links; i++)
		while (receive(i))
			;
	if (timeout_ms)
		fflush(stdout);
}

static bool overflowed(unsigned int i)
{
	struct tpacket_stats stats = {};
	socklen_t len = sizeof(stats);

	getsockopt(cap.poll[i].fd, SOL_PACKET, PACKET_STATISTICS, &stats, &len);
	if (stats.tp_drops)
		warnx("missed %u frames on %s", stats.tp_drops,
		      cap.link[i].spec);
	return stats.tp_drops;
}

int capture_finish(void)
{
	uint64_t deadline = now_ms() + cap.seconds * 1000;
	bool failed;

	capture_poll(0);
	while (capture_has_goal() && !stop_requested && now_ms() < deadline)
		capture_poll(100);
	twalk(cap.totals, print_total);
	failed = capture_has_goal();
	if (failed)
		warnx("gave up waiting after %" PRIu64 " frames", cap.seen);
	for (unsigned int i = 0; i < cap.links; i++)
		failed |= overflowed(i);
	if (cap.pcap && fclose(cap.pcap))
		err(1, "writing the pcap file");
	return failed;
}
