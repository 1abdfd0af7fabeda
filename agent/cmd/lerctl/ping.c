// SPDX-License-Identifier: GPL-2.0
/* "lsp ping" and "lsp trace": RFC 8029 echo requests, answered over plain UDP. */
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <time.h>
#include <unistd.h>

#include "agent/cmd/lerctl/oam.h"
#include "agent/lib/clock.h"
#include "agent/lib/codec.h"
#include "agent/proto/oam/echo.h"

#define TLV_HEADER_LEN 4

enum {
	COUNT,
	INTERVAL,
	TIMEOUT,
	SIZE,
	FEC,
	SOURCE,
	MAX_TTL,
};

static const char *const keywords[] = { "count", "interval", "timeout", "size",
					"fec",	 "source",   "max-ttl", NULL };

static const struct ler_name results[] = {
	{ "malformed-request", ECHO_MALFORMED },
	{ "tlv-not-understood", ECHO_NOT_UNDERSTOOD },
	{ "egress", ECHO_EGRESS },
	{ "no-mapping-for-fec", ECHO_NO_MAPPING },
	{ "mapping-mismatch", ECHO_MISMATCH },
	{ "upstream-unknown", 6 },
	{ "switched", ECHO_SWITCHED },
	{ "switched-without-mpls", 9 },
	{ "wrong-label-for-fec", 10 },
	{ "no-label-entry", ECHO_NO_LABEL },
	{ "switched-with-fec-change", 15 },
	{ 0 },
};

struct probe {
	struct ctl *ctl;
	struct ler_lsp_row lsp;
	bool tracing;
	uint32_t count, interval, timeout, size;
	struct echo_route route;
	struct echo request;
	int fd;
};

struct answer {
	struct ler_ip from; /* empty if none came */
	uint64_t microseconds;
	struct echo echo;
};

static uint64_t now_us(void)
{
	return ler_now() / LER_NS_PER_US;
}

static void set_fec(struct echo_fec *fec, enum echo_fec_type type,
		    const struct ler_ip *ip)
{
	*fec = (struct echo_fec){ type, *ip, 8 * ip->len };
}

static int parse_fec(struct ler_words *words, struct echo_fec *fec)
{
	struct ler_ip ip = { 0 };

	if (!ler_words_accept(words, "nil") && ler_words_ip(words, &ip))
		return -EINVAL;
	set_fec(fec, ip.len ? ECHO_FEC_GENERIC : ECHO_FEC_NIL, &ip);
	return 0;
}

static int parse_keyword(struct ler_words *words, struct probe *probe,
			 uint64_t *seen)
{
	int keyword = ler_words_keyword(words, keywords, seen);

	switch (keyword) {
	case COUNT:
	case MAX_TTL:
		if (probe->tracing != (keyword == MAX_TTL))
			return ler_words_reject(
				words,
				"\"count\" is for ping and \"max-ttl\" for trace");
		return ler_words_u32(words, 1,
				     probe->tracing ? UINT8_MAX : INT32_MAX,
				     &probe->count);
	case INTERVAL:
		return ler_words_u32(words, 0, 3600000, &probe->interval);
	case TIMEOUT:
		return ler_words_u32(words, 1, 3600000, &probe->timeout);
	case SIZE:
		return ler_words_u32(words, 0, ECHO_SIZE_MAX - 64,
				     &probe->size);
	case FEC:
		return parse_fec(words, &probe->request.fec);
	case SOURCE:
		return ler_words_ip(words, &probe->route.src);
	default:
		return keyword;
	}
}

static int note_egress(const void *row, void *data)
{
	const struct ler_tunnel_row *tunnel = row;
	struct ler_ip egress = { .len = 4 };
	uint32_t address = htonl(tunnel->key.egress);
	struct probe *probe = data;

	memcpy(egress.octets, &address, sizeof(address));
	if (!probe->request.fec.type &&
	    !strcmp(tunnel->target.name, probe->lsp.name))
		set_fec(&probe->request.fec, ECHO_FEC_GENERIC, &egress);
	return 0;
}

/* The address that the path follows, else its tunnel's egress, else none. */
static int choose_fec(struct probe *probe)
{
	struct echo_fec *fec = &probe->request.fec;
	int ret = 0;

	if (!fec->type && probe->lsp.follow.len)
		set_fec(fec, ECHO_FEC_LDP, &probe->lsp.follow);
	if (!fec->type)
		ret = ctl_each_row(probe->ctl, &ler_tunnel_type, note_egress,
				   probe);
	fec->type = fec->type ?: ECHO_FEC_NIL;
	return ret == -EINTR ? 0 : ret;
}

/* The address that this router would use towards the path's next hop. */
static int choose_source(struct probe *probe)
{
	const struct ler_hop_row *hop = &probe->lsp.hop[0];
	union echo_sockaddr addr;
	socklen_t len = echo_to_sockaddr(&hop->via, ECHO_PORT, &addr);
	int fd;

	if (probe->route.src.len)
		return 0;
	fd = socket(addr.any.sa_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (fd >= 0 && probe->lsp.hop_count && hop->via.len &&
	    !connect(fd, &addr.any, len) && !getsockname(fd, &addr.any, &len))
		echo_from_sockaddr(&addr.any, &probe->route.src);
	if (fd >= 0)
		close(fd);
	if (probe->route.src.len)
		return 0;
	return ler_fail(
		&probe->ctl->err, -EADDRNOTAVAIL,
		"no address of this router faces the path's next hop; give \"source ADDRESS\"");
}

static int open_socket(struct probe *probe)
{
	static const struct ler_ip loopback4 = { 4, { 127, 0, 0, 1 } };
	static const struct ler_ip loopback6 = {
		16, { [10] = 0xff, 0xff, 127, 0, 0, 1 }
	};
	struct echo_route *route = &probe->route;
	union echo_sockaddr addr;
	socklen_t len = echo_to_sockaddr(&route->src, 0, &addr);
	char text[LER_FORMAT_SIZE];

	probe->fd = socket(addr.any.sa_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (probe->fd < 0 || bind(probe->fd, &addr.any, len) ||
	    getsockname(probe->fd, &addr.any, &len))
		return ler_fail(&probe->ctl->err, -EADDRNOTAVAIL,
				"cannot wait for replies at %s: %s",
				ler_format_ip(text, &route->src),
				strerror(errno));
	route->sport = echo_from_sockaddr(&addr.any, &route->src);
	route->dst = route->src.len == 4 ? loopback4 : loopback6;
	return 0;
}

static int send_request(struct probe *probe, uint8_t ttl)
{
	struct nlmsghdr *nlh = ler_msg(probe->ctl->client, LER_CMD_LSP_SEND);
	struct echo *request = &probe->request;
	uint8_t packet[ECHO_SIZE_MAX];
	size_t len;

	request->sequence++;
	request->sent = echo_now();
	request->pad_len = 0;
	len = echo_wrap(request, &probe->route, packet);
	if (probe->size > len + TLV_HEADER_LEN) {
		request->pad_len = probe->size - len - TLV_HEADER_LEN;
		len = echo_wrap(request, &probe->route, packet);
	}
	mnl_attr_put_strz(nlh, LER_A_CHANNEL_LSP, probe->lsp.name);
	mnl_attr_put_u8(nlh, LER_A_CHANNEL_TTL, ttl);
	ler_put_bytes(nlh, LER_A_CHANNEL_DATA, packet, len);
	return ler_request(probe->ctl->client, nlh, NULL, NULL,
			   &probe->ctl->err);
}

static void await_reply(struct probe *probe, uint64_t started,
			struct answer *answer)
{
	uint64_t now, deadline = started + probe->timeout * 1000ULL;
	struct pollfd readable = { probe->fd, POLLIN };
	struct echo *echo = &answer->echo;
	uint8_t data[ECHO_SIZE_MAX];

	answer->from.len = 0;
	while (!answer->from.len && (now = now_us()) < deadline &&
	       poll(&readable, 1, (int)howmany(deadline - now, 1000)) > 0) {
		union echo_sockaddr from = { 0 };
		socklen_t from_len = sizeof(from);
		ssize_t len = recvfrom(probe->fd, data, sizeof(data),
				       MSG_DONTWAIT, &from.any, &from_len);

		if (len > 0 && !echo_parse(data, len, echo) &&
		    echo->type == ECHO_REPLY &&
		    echo->handle == probe->request.handle &&
		    echo->sequence == probe->request.sequence)
			echo_from_sockaddr(&from.any, &answer->from);
	}
	answer->microseconds = now_us() - started;
}

static int print_answer(struct probe *probe, const struct answer *answer)
{
	const struct echo_mapping *mapping = &answer->echo.mapping;
	struct ler_printer *out = &probe->ctl->out;
	char text[LER_FORMAT_SIZE];

	ler_print_object(out, NULL);
	ler_print_uint(out, probe->tracing ? "ttl" : "seq",
		       probe->request.sequence);
	ctl_print_ip(out, "from", &answer->from);
	ler_print_string(out, "result",
			 answer->from.len ?
				 ler_name_of(results, answer->echo.code) ?:
				 "other" :
				 "timeout");
	if (answer->from.len) {
		ler_print_uint(out, "code", answer->echo.code);
		ler_print_uint(out, "depth", answer->echo.subcode);
		ler_print_uint(out, "time-us", answer->microseconds);
	}
	if (answer->from.len && mapping->present) {
		oam_print_string(out, "labels",
				 ler_format_labels(text, &mapping->labels));
		ctl_print_ip(out, "via", &mapping->next_hop);
		ler_print_uint(out, "mtu", mapping->mtu);
	}
	ler_print_object_end(out);
	return ler_print_flush(out, &probe->ctl->err);
}

/* Whether there is more path beyond, and if so, what to tell the next hop. */
static bool trace_goes_on(struct probe *probe, const struct answer *answer)
{
	uint8_t code = answer->echo.code;

	probe->request.mapping = (struct echo_mapping){ .present = true };
	if (!answer->from.len)
		return true;
	if (answer->echo.mapping.present)
		probe->request.mapping = answer->echo.mapping;
	return code == ECHO_SWITCHED || code == 6 || code == 15;
}

static int run_probes(struct probe *probe)
{
	struct answer answer = { 0 };
	uint32_t reached = 0;
	uint64_t next = 0;
	int ret = 0;

	ler_print_list(&probe->ctl->out, NULL);
	for (uint32_t i = 1; i <= probe->count && !ret; i++) {
		uint64_t started = now_us();

		if (started < next)
			usleep(next - started);
		started = now_us();
		next = started + probe->interval * 1000ULL;
		ret = send_request(probe, probe->tracing ? i : UINT8_MAX);
		if (ret)
			break;
		await_reply(probe, started, &answer);
		ret = print_answer(probe, &answer);
		reached += answer.from.len && answer.echo.code == ECHO_EGRESS;
		if (probe->tracing && !trace_goes_on(probe, &answer))
			break;
	}
	ler_print_list_end(&probe->ctl->out);
	probe->ctl->status = reached ? EXIT_SUCCESS : EXIT_FAILURE;
	return ret;
}

static int run(struct ctl *ctl, struct ler_words *words, bool tracing)
{
	struct probe probe = {
		.ctl = ctl,
		.tracing = tracing,
		.count = tracing ? 16 : 5,
		.interval = tracing ? 0 : 1000,
		.timeout = 2000,
		.request = {
			.flags = ECHO_VALIDATE,
			.type = ECHO_REQUEST,
			.mode = ECHO_BY_UDP,
			.handle = arc4random(),
			.mapping.present = tracing,
		},
		.fd = -1,
	};
	uint64_t seen = 0;
	int ret;

	if (ler_words_name(words, probe.lsp.name))
		return -EINVAL;
	ctl_set_subject(ctl, words);
	while (ler_words_left(words))
		if (parse_keyword(words, &probe, &seen))
			return -EINVAL;
	ret = ctl_connect(ctl) ?:
		      ler_row_get(ctl->client, &ler_lsp_type, &probe.lsp, &ctl->err) ?:
		      choose_fec(&probe)    ?:
		      choose_source(&probe) ?:
		      open_socket(&probe)   ?:
					      run_probes(&probe);
	if (probe.fd >= 0)
		close(probe.fd);
	return ret;
}

int lsp_ping(struct ctl *ctl, struct ler_words *words)
{
	return run(ctl, words, false);
}

int lsp_trace(struct ctl *ctl, struct ler_words *words)
{
	return run(ctl, words, true);
}
