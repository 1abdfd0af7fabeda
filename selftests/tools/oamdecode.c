// SPDX-License-Identifier: GPL-2.0
/* Reads UDP payloads, a line of hex each, and prints them as tshark's fields. */
#include <stdio.h>
#include <string.h>

#include "agent/lib/values.h"
#include "agent/proto/oam/bfd.h"
#include "agent/proto/oam/echo.h"

static void print_bfd(const uint8_t *data, size_t len)
{
	struct bfd_packet pkt;

	if (bfd_parse_control(data, len, &pkt) < 0)
		puts("malformed");
	else
		printf("0x%02x,0x%02x,%d,%d,%u,0x%08x,0x%08x,%u,%u,%u\n",
		       pkt.diag, pkt.state, !!(pkt.flags & BFD_POLL),
		       !!(pkt.flags & BFD_FINAL), pkt.multiplier, pkt.my_discr,
		       pkt.your_discr, pkt.min_tx, pkt.min_rx, pkt.min_echo_rx);
}

static void print_echo(const uint8_t *data, size_t len)
{
	char prefix[LER_FORMAT_SIZE];
	struct echo echo;

	if (echo_parse(data, len, &echo)) {
		puts("malformed");
		return;
	}
	printf("%u,%u,%u,%u,0x%08x,%u,", echo.type, echo.mode, echo.code,
	       echo.subcode, echo.handle, echo.sequence);
	if (echo.fec.type == ECHO_FEC_LDP)
		printf("%s,%u\n", ler_format_ip(prefix, &echo.fec.prefix),
		       echo.fec.prefix_len);
	else
		puts(",");
}

int main(int argc, char **argv)
{
	static char line[2 * ECHO_SIZE_MAX];
	static uint8_t data[ECHO_SIZE_MAX];

	if (argc != 2) {
		fputs("Usage: oamdecode {bfd | echo} <PAYLOADS\n", stderr);
		return 2;
	}
	while (fgets(line, sizeof(line), stdin)) {
		size_t len = strspn(line, "0123456789abcdef") / 2;

		for (size_t i = 0; i < len; i++)
			data[i] = ler_hex_digit(line[2 * i]) * 16 +
				  ler_hex_digit(line[2 * i + 1]);
		(strcmp(argv[1], "bfd") ? print_echo : print_bfd)(data, len);
	}
	return 0;
}
