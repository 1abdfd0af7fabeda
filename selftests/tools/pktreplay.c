// SPDX-License-Identifier: GPL-2.0
/* Replays Ethernet captures, in pcap or pcapng format, without pauses. */
#include <err.h>
#include <pcap/pcap.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "selftests/tools/link.h"

static struct link sender;
static bool readdress;

static void usage(void)
{
	fputs("Usage: pktreplay {-i|-T} [NETNS/]DEV [-r] FILE...\n"
	      "  -i [NETNS/]DEV  send out of this device\n"
	      "  -T [NETNS/]DEV  make the frames arrive on this tap device\n"
	      "  -r              address the frames to the receiving device\n",
	      stderr);
	exit(EXIT_USAGE);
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
		frames++;
		if (header->caplen > sizeof(frame))
			errx(1, "%s: frame %lu is too long", path, frames);
		memcpy(frame, data, header->caplen);
		if (readdress)
			memcpy(frame, sender.dmac, ETH_ALEN);
		result = link_send(&sender, NULL, frame, header->caplen);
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

	while ((option = getopt(argc, argv, "i:T:r")) > 0) {
		if (option == 'i')
			link_open_sender(&sender, optarg);
		else if (option == 'T')
			link_open_tap(&sender, optarg);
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
