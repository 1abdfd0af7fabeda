/* SPDX-License-Identifier: GPL-2.0 */
/* Prints the frames that arrive on devices, and the options that say how. */
#ifndef LER_TOOLS_CAPTURE_H
#define LER_TOOLS_CAPTURE_H

#include "selftests/tools/link.h"

#define CAPTURE_OPTIONS "w:o:m:sc:e:t:aW:"
#define CAPTURE_USAGE                                                        \
	"  -w [NETNS/]DEV  print the frames that arrive here; repeatable\n"  \
	"  -o FIELD,...    print only the values of these fields\n"          \
	"  -m FIELD=VALUE  only such frames, or FIELD!=VALUE; repeatable\n"  \
	"  -s              sum up equal lines: PACKETS IP-OCTETS LINE\n"     \
	"  -c COUNT        wait for at least this many frames\n"             \
	"  -e FIELD=VALUE  wait for such a frame\n"                          \
	"  -t SECONDS      fail after waiting this long (30)\n"              \
	"  -a              show ARP, neighbour discovery and the like too\n" \
	"  -W FILE         write the frames to a pcap file too\n"

/* Returns whether @option is one of CAPTURE_OPTIONS. */
bool capture_option(int option, char *arg);
/* The first device that is watched, or NULL. */
const struct link *capture_link(void);
/* Whether -c or -e was given. */
bool capture_has_goal(void);
/* Handles what has arrived, waiting up to @timeout_ms for it to begin. */
void capture_poll(int timeout_ms);
/* Waits for -c and -e, prints the summary, and returns the exit status. */
int capture_finish(void);

#endif
