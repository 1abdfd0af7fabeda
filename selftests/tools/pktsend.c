// SPDX-License-Identifier: GPL-2.0
/* Sends packets made to order, and shows what becomes of them. */
#include <err.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "selftests/tools/capture.h"
#include "selftests/tools/recipe.h"

#define POLL_INTERVAL 64

static struct link sender;
static struct recipe defaults, *recipes;
static size_t recipe_count;
static uint64_t frames;
static bool endless;

static void usage(void)
{
	fputs("Usage: pktsend {-i|-T} [NETNS/]DEV [OPTION...] [PACKET...]\n"
	      "  -i [NETNS/]DEV  send out of this device\n"
	      "  -T [NETNS/]DEV  make the frames arrive on this tap device\n"
	      "  -d WORDS        defaults for the packets after it\n"
	      "  -f FILE         a packet on each line; - is standard input\n"
	      "  -r ROUNDS       repeat everything; 0 means until SIGTERM\n"
	      "  -p MS           pause after each round\n"
	      "  -v              end with sent=FRAMES\n" CAPTURE_USAGE,
	      stderr);
	exit(EXIT_USAGE);
}

static void add_recipe(char *text)
{
	static size_t room;
	struct recipe *recipe;

	if (recipe_count == room) {
		room = room * 2 + 16;
		recipes = reallocarray(recipes, room, sizeof(*recipes));
		if (!recipes)
			err(1, "reallocarray");
	}
	recipe = &recipes[recipe_count++];
	*recipe = defaults;
	if (!recipe->tag.first && !recipe->tag.span)
		recipe->tag.first = recipe_count;
	recipe_parse(recipe, text);
}

static void add_file(const char *path)
{
	FILE *file = strcmp(path, "-") != 0 ? fopen(path, "re") : stdin;
	char *line = NULL;
	size_t size = 0;

	if (!file)
		err(1, "%s", path);
	while (getline(&line, &size, file) > 0)
		if (*line != '#' && *line != '\n')
			add_recipe(line);
	free(line);
	fclose(file);
}

static void emit(const struct virtio_net_hdr *offload, const uint8_t *frame,
		 size_t len)
{
	int error = link_send(&sender, offload, frame, len);

	/* Background traffic outlives its device. */
	if (error && !endless)
		errx(1, "sending %zu octets: %s", len, strerror(error));
	frames += !error;
	if (error || frames % POLL_INTERVAL == 0)
		capture_poll(!!error);
}

static void send_round(void)
{
	for (const struct recipe *r = recipes; r < recipes + recipe_count;
	     r++) {
		uint64_t count = r->count ? r->count : r->longest;

		for (uint64_t i = 0; i < count && !stop_requested; i++)
			recipe_build(r, i, &sender, emit);
	}
}

int main(int argc, char **argv)
{
	bool verbose = false;
	uint64_t rounds = 1, pause_ms = 0;
	int option, status;

	recipe_init(&defaults);
	while ((option = getopt(argc, argv, "-i:T:d:f:r:p:v" CAPTURE_OPTIONS)) >
	       0) {
		if (option == 1)
			add_recipe(optarg);
		else if (option == 'i')
			link_open_sender(&sender, optarg);
		else if (option == 'T')
			link_open_tap(&sender, optarg);
		else if (option == 'd')
			recipe_parse(&defaults, optarg);
		else if (option == 'f')
			add_file(optarg);
		else if (option == 'r')
			rounds = parse_number(optarg, UINT64_MAX);
		else if (option == 'p')
			pause_ms = parse_number(optarg, 999);
		else if (option == 'v')
			verbose = true;
		else if (!capture_option(option, optarg))
			usage();
	}
	if (!sender.spec || !recipe_count)
		usage();

	endless = !rounds;
	catch_stop();
	link_pin();
	while ((endless || rounds--) && !stop_requested) {
		send_round();
		if (pause_ms)
			usleep(pause_ms * 1000);
	}
	link_settle(&sender);
	status = capture_finish();
	if (verbose)
		printf("sent=%" PRIu64 "\n", frames);
	return status;
}
