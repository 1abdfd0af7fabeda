// SPDX-License-Identifier: GPL-2.0
/* Replays Ethernet captures, in pcap or pcapng format, without pauses. */
#include <err.h>
#include <pcap/pcap.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "selftests/tools/link.h"

static struct link sender, answerer;
static bool readdress;

static void usage(void)
{
	fputs("Usage: pktreplay {-i|-T} [NETNS/]DEV [-a [NETNS/]DEV] [-r] FILE...\n"
	      "  -i [NETNS/]DEV  send out of this device\n"
	      "  -T [NETNS/]DEV  make the frames arrive on this tap device\n"
	      "  -a [NETNS/]DEV  send out of this one the frames whose source is\n"
	      "                  not the first frame's: the answers\n"
	      "  -r              address the frames to the receiving device\n",
	      stderr);
	exit(EXIT_USAGE);
}

/* When the other side takes its turn, what it answers has arrived. */
static const struct link *link_for(const uint8_t *frame)
{
	static uint8_t first[ETH_ALEN];
	static const struct link *last;
	const struct link *link = &sender;

	if (!last)
		memcpy(first, frame + ETH_ALEN, ETH_ALEN);
	if (answerer.spec && memcmp(first, frame + ETH_ALEN, ETH_ALEN) != 0)
		link = &answerer;
	if (last && last != link)
		link_settle(last);
	last = link;
	return link;
}

static unsigned long replay(const char *path)
{
	static uint8_t frame[0x40000];
	char message[PCAP_ERRBUF_SIZE];
	pcap_t *pcap = pcap_open_offline(path, message);
	struct pcap_pkthdr *header;
	unsigned long frames = 0;
	const uint8_t *data;
	int result;

	if (!pcap)
		errx(1, "%s: %s", path, message);
	if (pcap_datalink(pcap) != DLT_EN10MB)
		errx(1, "%s is not an Ethernet capture", path);
	while ((result = pcap_next_ex(pcap, &header, &data)) == 1) {
		const struct link *link;

		frames++;
		if (header->caplen > sizeof(frame))
			errx(1, "%s: frame %lu is too long", path, frames);
		memcpy(frame, data, header->caplen);
		link = link_for(frame);
		if (readdress)
			memcpy(frame, link->dmac, ETH_ALEN);
		result = link_send(link, NULL, frame, header->caplen);
		if (result)
			errx(1, "%s: frame %lu: %s", path, frames,
			     strerror(result));
	}
	if (result != PCAP_ERROR_BREAK)
		errx(1, "%s: %s", path, pcap_geterr(pcap));
	pcap_close(pcap);
	return frames;
}

int main(int argc, char **argv)
{
	unsigned long frames = 0;
	int option;

	while ((option = getopt(argc, argv, "i:T:a:r")) > 0) {
		if (option == 'i')
			link_open_sender(&sender, optarg);
		else if (option == 'T')
			link_open_tap(&sender, optarg);
		else if (option == 'a')
			link_open_sender(&answerer, optarg);
		else if (option == 'r')
			readdress = true;
		else
			usage();
	}
	if (!sender.spec || optind == argc)
		usage();
	link_pin();
	while (optind < argc)
		frames += replay(argv[optind++]);
	link_settle(&sender);
	printf("sent=%lu\n", frames);
	return 0;
}
