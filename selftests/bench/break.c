// SPDX-License-Identifier: GPL-2.0
/*
 * bench-break PATHS: breaks one path after another in the network of
 * protected.sh, and mends each once its traffic has reached the backup. Path N
 * carries 198.51.100.N. A session takes seconds to come back, so it takes
 * several paths to leave no long moment untried.
 *
 * It prints "ready" once all paths work, and when it is stopped, the longest
 * loss in milliseconds, the breaks, and the paths that failed without one.
 */
#include <arpa/inet.h>
#include <err.h>
#include <linux/if_ether.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "selftests/tools/util.h"

#define PATHS_MAX 64
#define BACKUP_LABEL 990
#define DESTINATIONS 0xc6336400
/* For a session that is up again to agree on its short interval. */
#define SETTLE_MS 300
/* From one break to the next. It shares no factor with that interval. */
#define PERIOD_MS 103
#define GIVE_UP_MS 60000

static uint64_t working_since[PATHS_MAX + 1]; /* or 0 */
static unsigned int paths, broken, breaks, failures;
static uint64_t broken_at, longest;
static int sender, sniffer;
static FILE *transit;

static void probe(uint8_t path)
{
	struct sockaddr_in to = {
		.sin_family = AF_INET,
		.sin_port = htons(9),
		.sin_addr.s_addr = htonl(DESTINATIONS + path),
	};

	if (sendto(sender, &path, 1, 0, (void *)&to, sizeof(to)) < 0)
		err(1, "sendto");
}

static void break_one(uint64_t now)
{
	for (unsigned int path = 1; path <= paths; path++) {
		if (!working_since[path] ||
		    now < working_since[path] + SETTLE_MS)
			continue;
		fprintf(transit, "route del %u00\n", path);
		fflush(transit);
		broken = path;
		broken_at = now;
		return;
	}
}

static void mend(uint64_t now)
{
	fprintf(transit, "route add %u00 as %u01 via inet 10.0.2.3 dev z0\n",
		broken, broken);
	fflush(transit);
	if (now - broken_at > longest)
		longest = now - broken_at;
	broken = 0;
	breaks++;
}

static void receive(uint64_t now)
{
	/* One label, IPv4, UDP, and the path's number. BFD takes more. */
	const ssize_t probe_len = 4 + 20 + 8 + 1;
	uint8_t packet[64];
	ssize_t len;

	while ((len = recv(sniffer, packet, sizeof(packet), MSG_DONTWAIT)) >
	       0) {
		unsigned int path;

		if (len != probe_len || packet[len - 1] > paths)
			continue;
		path = packet[len - 1];
		if (get32(packet) >> 12 != BACKUP_LABEL) {
			working_since[path] = working_since[path] ?: now;
			continue;
		}
		if (path == broken)
			mend(now);
		else if (working_since[path])
			failures++;
		working_since[path] = 0;
	}
}

/* Every path is probed now and then, and the broken one each millisecond. */
static void tick(void)
{
	static unsigned int turn;

	usleep(1000);
	probe(1 + turn++ % paths);
	if (broken)
		probe(broken);
	receive(now_ms());
}

static bool all_settled(void)
{
	for (unsigned int path = 1; path <= paths; path++)
		if (!working_since[path] ||
		    now_ms() < working_since[path] + SETTLE_MS)
			return false;
	return true;
}

int main(int argc, char **argv)
{
	if (argc != 2 || !(paths = parse_number(argv[1], PATHS_MAX))) {
		fputs("Usage: bench-break PATHS\n", stderr);
		return EXIT_USAGE;
	}
	sender = netns_socket("h", AF_INET, SOCK_DGRAM, 0);
	sniffer =
		netns_socket("z", AF_PACKET, SOCK_DGRAM, htons(ETH_P_MPLS_UC));
	/* NOLINTNEXTLINE(cert-env33-c) */
	transit = popen("exec ip -n t -M -batch -", "w");
	if (!transit)
		err(1, "ip");
	catch_stop();

	while (!stop_requested && !all_settled())
		tick();
	failures = 0;
	puts("ready");
	fflush(stdout);
	while (!stop_requested || broken) {
		if (!broken && now_ms() >= broken_at + PERIOD_MS)
			break_one(now_ms());
		if (broken && now_ms() > broken_at + GIVE_UP_MS)
			errx(1, "path %u never went to its backup", broken);
		tick();
	}
	printf("%llu %u %u\n", (unsigned long long)longest, breaks, failures);
	return pclose(transit) != 0;
}
