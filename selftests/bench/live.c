// SPDX-License-Identifier: GPL-2.0
/*
 * bench-live: feeds a file of frames through gen0 into the NAPI of its veth peer.
 * They come from XDP, as "live frames" of a test run, and so have no skb until the
 * receiver makes one, as with a network card.
 */
#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <err.h>
#include <linux/if_link.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "selftests/bench/frames.h"
#include "selftests/bench/sampler.h"

#define PASSES 3
/* So that setting a test run up weighs nothing. */
#define PASS_FRAMES 32000
#define SAMPLES 24000

#define MOVE(to, value)                                         \
	{                                                       \
		BPF_ALU64 | BPF_MOV | BPF_K, to, .imm = (value) \
	}
#define CALL(helper)                                         \
	{                                                    \
		BPF_JMP | BPF_CALL, .imm = BPF_FUNC_##helper \
	}

/* The value of the generator's map. */
struct reel {
	uint64_t next; /* an offset in @frames */
	struct frame frames[];
};

static int index_of(const char *name)
{
	return (int)if_nametoindex(name) ?: (err(1, "%s", name), 0);
}

static int load(const char *name, const struct bpf_insn *code, size_t size)
{
	int fd = bpf_prog_load(BPF_PROG_TYPE_XDP, name, "GPL", code,
			       size / sizeof(*code), NULL);

	if (fd < 0)
		err(1, "loading %s", name);
	return fd;
}

static void drop_on(const char *name)
{
	const struct bpf_insn code[] = { MOVE(BPF_REG_0, XDP_DROP),
					 { BPF_JMP | BPF_EXIT } };

	if (bpf_xdp_attach(index_of(name), load("drop", code, sizeof(code)),
			   XDP_FLAGS_DRV_MODE, NULL))
		err(1, "%s", name);
}

static int load_reel(const struct frame *frames, size_t size)
{
	int map = bpf_map_create(BPF_MAP_TYPE_ARRAY, "reel", sizeof(int),
				 sizeof(struct reel) + size, 1, NULL);
	struct reel *reel = calloc(1, sizeof(*reel) + size);

	if (map < 0 || !reel)
		err(1, "making a map");
	memcpy(reel->frames, frames, size);
	if (bpf_map_update_elem(map, &(int){ 0 }, reel, BPF_ANY))
		err(1, "filling the map");
	free(reel);
	return map;
}

/* Overwrites each frame with the reel's next, which must all be of one length. */
static int load_generator(const struct frame *frames, size_t count)
{
	int size = (int)(count * sizeof(*frames));
	/* NOLINTBEGIN(misc-redundant-expression): several opcode parts are 0 */
	const struct bpf_insn code[] = {
		{ BPF_LD | BPF_DW | BPF_IMM, BPF_REG_3, BPF_PSEUDO_MAP_VALUE,
		  .imm = load_reel(frames, size) },
		{ 0 },
		{ BPF_LDX | BPF_MEM | BPF_DW, BPF_REG_2, BPF_REG_3 },
		{ BPF_ALU64 | BPF_ADD | BPF_K, BPF_REG_2,
		  .imm = sizeof(*frames) },
		{ BPF_JMP | BPF_JLE | BPF_K, BPF_REG_2, .off = 1,
		  .imm = size - (int)sizeof(*frames) },
		MOVE(BPF_REG_2, 0),
		{ BPF_STX | BPF_MEM | BPF_DW, BPF_REG_3, BPF_REG_2 },
		{ BPF_ALU64 | BPF_ADD | BPF_X, BPF_REG_3, BPF_REG_2 },
		{ BPF_ALU64 | BPF_ADD | BPF_K, BPF_REG_3,
		  .imm = offsetof(struct reel, frames[0].bytes) },
		MOVE(BPF_REG_2, 0),
		MOVE(BPF_REG_4, frames->len),
		CALL(xdp_store_bytes),
		MOVE(BPF_REG_1, index_of("gen0")),
		MOVE(BPF_REG_2, 0),
		CALL(redirect),
		{ BPF_JMP | BPF_EXIT },
	};
	/* NOLINTEND(misc-redundant-expression) */

	return load("generate", code, sizeof(code));
}

/* A test run also sleeps, and then the guest's own clock leaps ahead. */
static long busy_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return now.tv_sec * 1000000000 + now.tv_nsec;
}

static long run(int generator, const struct frame *first)
{
	LIBBPF_OPTS(bpf_test_run_opts, opts, .data_in = first->bytes,
		    .data_size_in = first->len, .repeat = PASS_FRAMES,
		    .flags = BPF_F_TEST_XDP_LIVE_FRAMES);
	long start = busy_ns();

	if (bpf_prog_test_run_opts(generator, &opts))
		err(1, "sending");
	return busy_ns() - start;
}

static void time_passes(int generator, const struct frame *first)
{
	long best = 0;

	for (int pass = 0; pass < PASSES; pass++) {
		long took = run(generator, first);

		if (!pass || took < best)
			best = took;
	}
	printf("%ld %d\n", (best + PASS_FRAMES / 2) / PASS_FRAMES,
	       PASSES * PASS_FRAMES);
}

static void profile(int generator, const struct frame *first)
{
	sampler_start();
	while (sampler_count() < SAMPLES)
		run(generator, first);
	sampler_print();
}

static int usage(void)
{
	fputs("usage: bench-live drop DEVICE     attaches a program that drops all\n"
	      "       bench-live time FRAMES     prints ns a frame, and how many it sent\n"
	      "       bench-live profile FRAMES  prints samples of the program counter\n",
	      stderr);
	return 2;
}

int main(int argc, char **argv)
{
	struct frame *frames;
	size_t count;

	if (argc != 3)
		return usage();
	if (!strcmp(argv[1], "drop")) {
		drop_on(argv[2]);
		return 0;
	}
	frames = frames_read(argv[2], &count);
	if (!strcmp(argv[1], "time"))
		time_passes(load_generator(frames, count), frames);
	else if (!strcmp(argv[1], "profile"))
		profile(load_generator(frames, count), frames);
	else
		return usage();
	return 0;
}
