// SPDX-License-Identifier: GPL-2.0
/*
 * bench-send: sends a file of frames into gen0, the veth peer of a router's in0.
 * A veth hands a frame over within the system call, so the time that sending
 * takes includes the router's work.
 */
#include <arpa/inet.h>
#include <err.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "selftests/bench/frames.h"
#include "selftests/bench/sampler.h"

#define BATCH 64
#define PASSES 3
#define STEADY_NS 2000000000
#define PATIENCE_MS 10000
#define MAX_COMPLAINTS 5
#define SAMPLES 12000

static struct frame *frames;
static size_t frame_count;
static volatile sig_atomic_t stopped;

static int open_link(const char *name, int protocol)
{
	struct sockaddr_ll link = { .sll_family = AF_PACKET,
				    .sll_protocol = htons(protocol),
				    .sll_ifindex = (int)if_nametoindex(name) };
	int fd = socket(AF_PACKET, SOCK_RAW, 0);

	if (fd < 0 || !link.sll_ifindex ||
	    bind(fd, (struct sockaddr *)&link, sizeof(link)))
		err(1, "%s", name);
	return fd;
}

static void send_frames(int fd, size_t first, size_t count)
{
	static struct mmsghdr messages[BATCH];
	static struct iovec parts[BATCH];

	while (count) {
		int batch = count < BATCH ? (int)count : BATCH;

		for (int i = 0; i < batch; i++) {
			parts[i].iov_base = frames[first + i].bytes;
			parts[i].iov_len = frames[first + i].len;
			messages[i].msg_hdr.msg_iov = &parts[i];
			messages[i].msg_hdr.msg_iovlen = 1;
		}
		batch = sendmmsg(fd, messages, batch, 0);
		if (batch < 0)
			err(1, "gen0");
		first += batch;
		count -= batch;
	}
}

/* The label of the next frame out that ends as @sent does; -1 if none comes. */
static long receive_label(int fd, const struct frame *sent)
{
	/* From the source address on, a router changes nothing. */
	size_t tail = sent->len - ETH_HLEN - (sent->bytes[12] == 0x08 ? 12 : 8);
	struct pollfd ready = { .fd = fd, .events = POLLIN };
	uint8_t got[256];

	while (poll(&ready, 1, PATIENCE_MS) > 0) {
		ssize_t len = recv(fd, got, sizeof(got), 0);

		if (len < sent->len ||
		    memcmp(got + len - tail, sent->bytes + sent->len - tail,
			   tail) != 0)
			continue;
		if ((got[12] << 8 | got[13]) != ETH_P_MPLS_UC)
			return NO_LABEL;
		return got[14] << 12 | got[15] << 4 | got[16] >> 4;
	}
	return -1;
}

/* Expects @label of every frame, or if that is negative, each frame's own. */
static int check(int fd, long label)
{
	/* What XDP sends shows only at the far end. */
	int out = open_link(if_nametoindex("sink0") ? "sink0" : "out0",
			    ETH_P_ALL);
	size_t wrong = 0;

	for (size_t i = 0; i < frame_count && wrong < MAX_COMPLAINTS; i++) {
		long want = label < 0 ? frames[i].label : label;
		long got;

		send_frames(fd, i, 1);
		got = receive_label(out, &frames[i]);
		if (got < 0)
			errx(1, "frame %zu never left by out0", i);
		if (got != want) {
			warnx("frame %zu left with label %ld, not %ld", i, got,
			      want);
			wrong++;
		}
	}
	return !!wrong;
}

static long now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000 + now.tv_nsec;
}

static void note_signal(int number)
{
	stopped = true;
}

/* Checks a frame each millisecond until SIGTERM, and prints the slowest. */
static void watch(int fd)
{
	int out = open_link("out0", ETH_P_ALL);
	size_t sent = 0;
	long worst = 0;

	signal(SIGTERM, note_signal);
	puts("watching");
	fflush(stdout);
	for (; !stopped; usleep(1000), sent++) {
		size_t i = sent % frame_count;
		long took = -now_ns();

		send_frames(fd, i, 1);
		took += now_ns();
		if (receive_label(out, &frames[i]) != frames[i].label)
			errx(1, "frame %zu was lost or got a wrong label", i);
		/* The first has the page faults. */
		if (sent && took > worst)
			worst = took;
	}
	printf("%ld\n", worst);
}

/* Nanoseconds a frame, in the pass that other work disturbed least. */
static long time_passes(int fd)
{
	long best = 0;

	for (int pass = 0; pass < PASSES; pass++) {
		long took = -now_ns();

		send_frames(fd, 0, frame_count);
		took += now_ns();
		if (!pass || took < best)
			best = took;
	}
	return (best + (long)frame_count / 2) / (long)frame_count;
}

static unsigned long packets_out(void)
{
	FILE *file = fopen("/proc/net/dev", "r");
	char line[512];

	while (file && fgets(line, sizeof(line), file)) {
		char *at = strstr(line, " out0:");
		unsigned long value = 0;

		if (!at)
			continue;
		at += strlen(" out0:");
		/* Eight columns for receiving, then octets and packets sent. */
		for (int column = 0; column < 10; column++)
			value = strtoul(at, &at, 10);
		fclose(file);
		return value;
	}
	errx(1, "out0 is not in /proc/net/dev");
}

static void expect_out(unsigned long before, size_t sent)
{
	unsigned long left = packets_out() - before;

	/* A few more may be the router's own. */
	if (left < sent)
		errx(1, "only %lu of %zu frames left by out0", left, sent);
}

static void time_forwarding(int fd)
{
	unsigned long before = packets_out();
	long took = time_passes(fd);

	expect_out(before, PASSES * frame_count);
	printf("%ld\n", took);
}

/* For a router whose cache fills and empties, where no pass is typical. */
static void time_on_average(int fd)
{
	unsigned long before = packets_out();
	long start = now_ns(), took;
	size_t sent = 0;

	do {
		send_frames(fd, 0, frame_count);
		sent += frame_count;
		took = now_ns() - start;
	} while (took < STEADY_NS);
	expect_out(before, sent);
	printf("%ld\n", took / (long)sent);
}

static void profile(int fd)
{
	sampler_start();
	while (sampler_count() < SAMPLES)
		send_frames(fd, 0, frame_count);
	sampler_print();
}

static void address_to_another_host(void)
{
	for (size_t i = 0; i < frame_count; i++)
		frames[i].bytes[ETH_ALEN - 1] ^= 0x80;
}

static int usage(void)
{
	fputs("usage: bench-send once FRAMES\n"
	      "       bench-send check FRAMES [LABEL]  each leaves out0 with its label (0: none)\n"
	      "       bench-send time FRAMES           sends them three times; prints ns a frame\n"
	      "       bench-send idle FRAMES           the same, addressed to another host\n"
	      "       bench-send mean FRAMES           sends for two seconds; prints ns a frame\n"
	      "       bench-send watch FRAMES          checks one each ms until it is terminated\n"
	      "       bench-send profile FRAMES [idle] prints samples of the program counter\n",
	      stderr);
	return 2;
}

int main(int argc, char **argv)
{
	const char *verb = argv[1];
	int fd;

	if (argc < 3 || argc > 4)
		return usage();
	frames = frames_read(argv[2], &frame_count);
	fd = open_link("gen0", 0);

	if (!strcmp(verb, "check"))
		return check(fd, argc > 3 ? strtol(argv[3], NULL, 10) : -1);
	if (!strcmp(argv[argc > 3 ? 3 : 1], "idle"))
		address_to_another_host();

	if (!strcmp(verb, "once"))
		send_frames(fd, 0, frame_count);
	else if (!strcmp(verb, "time"))
		time_forwarding(fd);
	else if (!strcmp(verb, "mean"))
		time_on_average(fd);
	else if (!strcmp(verb, "idle"))
		printf("%ld\n", time_passes(fd));
	else if (!strcmp(verb, "watch"))
		watch(fd);
	else if (!strcmp(verb, "profile"))
		profile(fd);
	else
		return usage();
	return 0;
}
