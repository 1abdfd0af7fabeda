// SPDX-License-Identifier: GPL-2.0
/*
 * Answering MPLS echo requests (RFC 8029 section 4.4). Linux knows what it does
 * with a label but not which FEC that stands for, so a FEC counts as ending here
 * if it covers one of this router's addresses.
 */
#include <linux/mpls.h>
#include <netinet/ip.h>
#include <string.h>

#include "agent/cmd/oamd/oamd.h"

#define REPLY_TTL 255

static int socket4, socket6;

static int open_socket(size_t address_len)
{
	struct ler_ip any = { .len = address_len };
	union echo_sockaddr addr;
	socklen_t len = echo_to_sockaddr(&any, ECHO_PORT, &addr);
	int fd = socket(addr.any.sa_family,
			SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	int ttl = REPLY_TTL, on = 1;

	if (fd < 0)
		return fd;
	if (address_len == 4) {
		setsockopt(fd, IPPROTO_IP, IP_TTL, &ttl, sizeof(ttl));
	} else {
		setsockopt(fd, IPPROTO_IPV6, IPV6_UNICAST_HOPS, &ttl,
			   sizeof(ttl));
		setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &on, sizeof(on));
	}
	/* It only sends: requests come from the module, with their labels. */
	setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &on, sizeof(on));
	if (bind(fd, &addr.any, len))
		log_fatal("cannot use UDP port %d: %s", ECHO_PORT,
			  strerror(errno));
	return fd;
}

void responder_start(void)
{
	socket4 = open_socket(4);
	socket6 = open_socket(16);
	if (socket4 < 0 && socket6 < 0)
		log_fatal("cannot open a UDP socket: %s", strerror(errno));
}

static bool ends_here(const struct echo_fec *fec)
{
	return fec->type == ECHO_FEC_NIL ||
	       host_has_address(&fec->prefix, fec->prefix_len);
}

/* Whether the packet came as the hop before said that it would. */
static bool came_as_mapped(const struct echo_mapping *mapping,
			   const struct ler_labels *came)
{
	const struct ler_labels *said = &mapping->labels;
	uint32_t top = said->count && said->label[0] == MPLS_LABEL_IMPLNULL;

	if (!mapping->next_hop.len)
		return true;
	return host_has_address(&mapping->next_hop,
				8 * mapping->next_hop.len) &&
	       (top == said->count ||
		(came->count && came->label[0] == said->label[top]));
}

static bool conclude(struct echo *reply, enum echo_code code, uint32_t depth)
{
	reply->code = code;
	reply->subcode = depth;
	return true;
}

/* What leaves is the route's labels, then those beneath the one at @at. */
static void map_downstream(struct echo_mapping *mapping,
			   const struct label_route *route,
			   const struct ler_labels *came, uint32_t at)
{
	struct ler_labels *labels = &mapping->labels;

	*mapping = route->next;
	if (!labels->count)
		labels->label[labels->count++] = MPLS_LABEL_IMPLNULL;
	while (++at < came->count && labels->count < LER_STACK_DEPTH_MAX)
		labels->label[labels->count++] = came->label[at];
}

/* Returns false for a request that is only passing through. */
static bool judge(const struct arrival *arrival, const struct echo *request,
		  struct echo *reply)
{
	const struct ler_labels *came = &arrival->labels;
	bool as_mapped = came_as_mapped(&request->mapping, came);
	struct label_route route;
	int ttl = arrival->ttl;

	for (uint32_t i = 0; i < came->count; i++) {
		uint32_t depth = came->count - i;

		if (came->label[i] < MPLS_LABEL_FIRST_UNRESERVED) {
			i += came->label[i] == MPLS_LABEL_ENTROPY;
			continue;
		}
		if (host_label_route(came->label[i], &route))
			return conclude(reply, ECHO_NO_LABEL, depth);
		if (route.local) {
			ttl--;
			continue;
		}
		if (depth == 1 && !route.next.labels.count &&
		    ends_here(&request->fec))
			break;
		if (ttl > 1)
			return false;
		if (as_mapped && request->mapping.present)
			map_downstream(&reply->mapping, &route, came, i);
		return conclude(reply,
				as_mapped ? ECHO_SWITCHED : ECHO_MISMATCH,
				depth);
	}
	if (!as_mapped)
		return conclude(reply, ECHO_MISMATCH, 0);
	return conclude(
		reply, ends_here(&request->fec) ? ECHO_EGRESS : ECHO_NO_MAPPING,
		1);
}

static bool is_unicast(const union echo_sockaddr *addr)
{
	const struct in6_addr *v6 = &addr->in6.sin6_addr;
	uint8_t first = ntohl(addr->in.sin_addr.s_addr) >> 24;

	if (addr->any.sa_family == AF_INET)
		return first && first != IN_LOOPBACKNET && first < 224;
	return !IN6_IS_ADDR_MULTICAST(v6) && !IN6_IS_ADDR_LOOPBACK(v6) &&
	       !IN6_IS_ADDR_UNSPECIFIED(v6);
}

/* The router alert is for IPv4 alone: in IPv6 it takes a raw socket's rights. */
static int send_reply(const struct echo *reply, const struct echo_route *route,
		      int tos, uint32_t ifindex)
{
	static const uint8_t alert[] = { IPOPT_RA, 4, 0, 0 };
	int fd = route->src.len == 4 ? socket4 : socket6;
	uint8_t data[ECHO_SIZE_MAX];
	union echo_sockaddr to;
	socklen_t len = echo_to_sockaddr(&route->src, route->sport, &to);

	if (!is_unicast(&to))
		return -EBADMSG;
	if (route->src.len == 4) {
		setsockopt(fd, IPPROTO_IP, IP_TOS, &tos, sizeof(tos));
		setsockopt(fd, IPPROTO_IP, IP_OPTIONS, alert,
			   reply->mode == ECHO_BY_UDP_ALERT ? sizeof(alert) :
							      0);
	} else {
		setsockopt(fd, IPPROTO_IPV6, IPV6_TCLASS, &tos, sizeof(tos));
		to.in6.sin6_scope_id = ifindex;
	}
	return sendto(fd, data, echo_build(reply, data), 0, &to.any, len) < 0 ?
		       -errno :
		       0;
}

int responder_answer(const struct arrival *arrival)
{
	struct echo request, reply;
	struct echo_route route;
	const uint8_t *payload;
	int ret, fault;

	ret = echo_unwrap(arrival->payload, arrival->len, &route, &payload);
	fault = ret < 0 ? ret : echo_parse(payload, ret, &request);
	if (fault < 0 || request.type != ECHO_REQUEST)
		return -EBADMSG;
	if ((request.mode != ECHO_BY_UDP &&
	     request.mode != ECHO_BY_UDP_ALERT) ||
	    (request.flags & ECHO_ONLY_IF_EXPIRED && arrival->ttl > 1))
		return 0;

	reply = (struct echo){
		.type = ECHO_REPLY,
		.mode = request.mode,
		.handle = request.handle,
		.sequence = request.sequence,
		.sent = request.sent,
		.received = echo_now(),
	};
	if (fault)
		request.fec = (struct echo_fec){ .type = ECHO_FEC_NIL };
	if (!judge(arrival, &request, &reply))
		return 0;
	if (fault) {
		conclude(&reply, fault, 0);
		reply.mapping.present = false;
		reply.errored = request.errored;
	} else if (request.pad_len && *request.pad == ECHO_PAD_COPY) {
		reply.pad = request.pad;
		reply.pad_len = request.pad_len;
	}
	ret = send_reply(&reply, &route, request.has_tos ? request.tos : 0,
			 arrival->ifindex);
	return fault == ECHO_MALFORMED ? -EBADMSG : ret;
}
