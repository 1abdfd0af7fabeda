// SPDX-License-Identifier: GPL-2.0
/*
 * The input as all that a peer sends to ler-bgpd, which touches no kernel here.
 * The tunnels chosen never form a loop, and nothing outlives the session.
 */
#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "agent/cmd/bgpd/fib.h"
#include "agent/cmd/bgpd/peer.h"
#include "agent/cmd/bgpd/rib.h"
#include "agent/cmd/bgpd/show.h"
#include "agent/cmd/bgpd/underlay.h"
#include "agent/runtime/loop.h"

#define PIECES 4

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
void quiet_log(int priority, const char *fmt, ...) __asm__("__wrap_log_line");

void quiet_log(int priority, const char *fmt, ...)
{
}

static void set_up(void)
{
	static char lines[] =
		"as 65000\n"
		"router-id 10.0.0.1\n"
		"peer 127.0.0.1 as 65000 passive multiple-labels\n"
		"srgb 16000 size 100\n"
		"default-mac 02:00:00:00:00:01\n";
	struct ler_text text = { "f", lines, sizeof(lines) - 1 };
	struct ler_error err;

	assert(!config_parse(&text, &err));
	fib.dry_run = true;
	underlay_add(&(struct kernel_route){ { 4 }, ROUTE_USABLE, 100 });
	underlay_add(&(struct kernel_route){ { 16 }, ROUTE_USABLE, 100 });
	peers_start();
}

static const struct dest *leads_into(const struct dest *dest)
{
	struct bgp_prefix host = bgp_host(&dest->installed.encap->row.endpoint);
	void *found[TRIE_DEPTH_MAX];

	for (size_t n = trie_covering(&rib.dests, &host, found); n; n--)
		if (((struct dest *)found[n - 1])->metric)
			return found[n - 1];
	return NULL;
}

static void check_no_loop(void *value, void *unused)
{
	size_t steps = 0;

	for (const struct dest *dest = value; dest && dest->metric;
	     dest = leads_into(dest)) {
		steps++;
		assert(steps <= rib.dest_count);
	}
}

static void advance(void)
{
	loop_turn(0);
	peers_advance();
	fib_advance(true);
	trie_walk(&rib.dests, check_no_loop, NULL);
}

static void show(bool json)
{
	struct ler_words words = { 0 };
	char *text;
	size_t len;
	struct ler_printer out = { open_memstream(&text, &len), json };

	show_view(&out, &words, NULL);
	fclose(out.file);
	free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	int pair[2];

	if (!config.as)
		set_up();
	config.validate_origin = size % 3 == 0;
	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, pair))
		abort();
	peer_begin(&peers[0], pair[0]);
	for (size_t i = 0; i < PIECES; i++) {
		size_t start = size * i / PIECES, end = size * (i + 1) / PIECES;

		send(pair[1], data + start, end - start, MSG_NOSIGNAL);
		advance();
	}
	show(size % 2);
	close(pair[1]);
	while (peers[0].input)
		advance();
	assert(!rib.dest_count && !fib.installed && !encaps_count());
	assert(!rib.anchors.root[0] && !rib.anchors.root[1]);
	return 0;
}
