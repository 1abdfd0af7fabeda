// SPDX-License-Identifier: GPL-2.0
/*
 * Several interfaces share one handle, on "any" with a filter. Their packets
 * then come in order, so that no answer is seen before its request.
 */
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <netpacket/packet.h>
#include <pcap/pcap.h>
#include <stdlib.h>
#include <string.h>

#include "agent/cmd/hprd/hprd.h"
#include "agent/lib/octets.h"
#include "agent/lib/rtnl.h"
#include "agent/runtime/daemon.h"

#define SNAPSHOT_LEN (65535 + 256) /* any datagram, with all before it */
#define DELIVERY_MS 100
#define BATCH 1024 /* packets between two looks at the other descriptors */
#define TICK_MS 1000
#define REPORT_PAUSE (10 * HPR_SECOND)

static struct {
	const struct source *source;
	struct hpr_monitor *monitor;
	pcap_t *pcap;
	unsigned int ifindexes[INTERFACES_MAX];
	bool busy, failed;
	unsigned int drops; /* as libpcap counts them, which wraps */
	uint64_t reported_drops, reported_refusals, reported_at;
} capture;

static bool refuse(const char *what, const char *why)
{
	log_error("cannot %s: %s", what, why);
	return false;
}

/*
 * libpcap's own words cannot look under a stack of unknown depth. But tags and
 * labels are four octets each, so the end of the node's address is at one of
 * few places. A load beyond the packet rejects it, hence the rising order.
 */
static void write_filter(FILE *out)
{
	const struct ler_ip *node = &capture.monitor->settings.node;
	int link = hpr_link_header_len(pcap_datalink(capture.pcap));
	int first = node->len == 4 ? 12 : 20, last = first + node->len;
	size_t count = capture.source->interface_count;

	for (size_t i = 0; count > 1 && i < count; i++)
		fprintf(out, "%s ifindex %u %s", i ? "or" : "(",
			capture.ifindexes[i], i + 1 < count ? "" : ") and ");
	fputs("not tcp and ", out);
	for (int at = first; at <= last + 4 * HPR_SHIMS_MAX; at += 4)
		fprintf(out, "%s link[%d:4] = %u ", at > first ? "or" : "(",
			link + at, get32(node->octets + node->len - 4));
	fputc(')', out);
}

static bool set_filter(void)
{
	struct bpf_program program;
	char *text = NULL;
	size_t len;
	FILE *out = open_memstream(&text, &len);
	int ret;

	if (out)
		write_filter(out);
	if (!out || fclose(out)) {
		free(text);
		return refuse("filter", strerror(ENOMEM));
	}
	/* Only optimised offsets are constants, which "any" needs to move. */
	ret = pcap_compile(capture.pcap, &program, text, 1,
			   PCAP_NETMASK_UNKNOWN);
	free(text);
	if (!ret) {
		ret = pcap_setfilter(capture.pcap, &program);
		pcap_freecode(&program);
	}
	return !ret || refuse("filter", pcap_geterr(capture.pcap));
}

/* libpcap does this for no interface of "any". */
static bool make_promiscuous(void)
{
	for (size_t i = 0; i < capture.source->interface_count; i++) {
		struct packet_mreq request = {
			.mr_ifindex = (int)capture.ifindexes[i],
			.mr_type = PACKET_MR_PROMISC,
		};

		if (setsockopt(pcap_fileno(capture.pcap), SOL_PACKET,
			       PACKET_ADD_MEMBERSHIP, &request,
			       sizeof(request)))
			return refuse("enter promiscuous mode",
				      strerror(errno));
	}
	return true;
}

static int note_index(const struct nlmsghdr *nlh, void *ifindex)
{
	const struct ifinfomsg *link = mnl_nlmsg_get_payload(nlh);

	*(unsigned int *)ifindex = link->ifi_index;
	return 0;
}

static bool find_interfaces(const struct source *source)
{
	for (size_t i = 0; i < source->interface_count; i++) {
		const char *name = source->interfaces[i];
		struct ler_error err;
		int ret = ler_rtnl_get_link(NULL, name, note_index,
					    &capture.ifindexes[i], &err);

		if (ret == -ENOENT)
			log_error("there is no interface %s",
				  LER_QUOTE(name, strlen(name)));
		else if (ret)
			refuse("find the interfaces", err.text);
		if (ret)
			return false;
	}
	return true;
}

static bool open_interfaces(const struct source *source)
{
	bool several = source->interface_count != 1;
	char device[IF_NAMESIZE] = "any", message[PCAP_ERRBUF_SIZE];
	int ret;

	if (!find_interfaces(source))
		return false;
	/* libpcap has no room for a long alternative name. */
	if (!several && !if_indextoname(capture.ifindexes[0], device))
		return refuse("find the interface", strerror(errno));
	capture.pcap = pcap_create(device, message);
	if (!capture.pcap)
		return refuse("capture", message);
	pcap_set_snaplen(capture.pcap, SNAPSHOT_LEN);
	pcap_set_timeout(capture.pcap, DELIVERY_MS);
	pcap_set_buffer_size(capture.pcap, (int)source->buffer_kib * 1024);
	ret = pcap_activate(capture.pcap);
	if (ret == PCAP_ERROR_PERM_DENIED)
		return refuse("capture", "it needs CAP_NET_RAW");
	if (ret < 0 ||
	    (several && pcap_set_datalink(capture.pcap, DLT_LINUX_SLL2))) {
		log_error("cannot capture on %s: %s", device,
			  *pcap_geterr(capture.pcap) ?
				  pcap_geterr(capture.pcap) :
				  pcap_statustostr(ret));
		return false;
	}
	if (pcap_setnonblock(capture.pcap, 1, message))
		return refuse("capture", message);
	return !source->promiscuous || make_promiscuous();
}

static bool open_file(const char *path)
{
	FILE *file = strcmp(path, "-") != 0 ? fopen(path, "re") : stdin;
	char message[PCAP_ERRBUF_SIZE];

	if (file)
		capture.pcap = pcap_fopen_offline(file, message);
	if (capture.pcap)
		return true;
	log_error("cannot read %s: %s", LER_QUOTE(path, strlen(path)),
		  file ? message : strerror(errno));
	if (file)
		fclose(file);
	return false;
}

bool capture_open(const struct source *source, struct hpr_monitor *monitor)
{
	int link_type;

	capture.source = source;
	capture.monitor = monitor;
	monitor->live = !source->file;
	if (source->file ? !open_file(source->file) : !open_interfaces(source))
		return false;
	link_type = pcap_datalink(capture.pcap);
	if (hpr_link_header_len(link_type) < 0) {
		log_error(
			"cannot decode links of the type %s: expected Ethernet, raw IP or a Linux cooked capture",
			pcap_datalink_val_to_description_or_dlt(link_type));
		return false;
	}
	return source->file || set_filter();
}

/* The kernel stamps packets by a clock that can be set. The monitor's cannot. */
static void on_frame(u_char *arg, const struct pcap_pkthdr *header,
		     const u_char *frame)
{
	struct hpr_monitor *monitor = capture.monitor;
	uint64_t time = header->ts.tv_sec * HPR_SECOND +
			header->ts.tv_usec * 1000ULL - monitor->to_epoch;

	if (monitor->live && time > ler_now())
		time = ler_now();
	hpr_monitor_frame(monitor, pcap_datalink(capture.pcap), frame,
			  header->caplen, time);
}

static void break_down(const char *why)
{
	if (!capture.failed)
		refuse("capture any more", why);
	capture.failed = true;
	daemon_stop();
}

static void read_some(void *arg)
{
	int count;

	capture.monitor->to_epoch = hpr_epoch_now() - ler_now();
	count = pcap_dispatch(capture.pcap, BATCH, on_frame, NULL);
	if (count < 0) {
		loop_unwatch(pcap_get_selectable_fd(capture.pcap));
		break_down(pcap_geterr(capture.pcap));
	}
	capture.busy = count > 0;
}

void capture_count_drops(void)
{
	struct pcap_stat stat;

	if (!capture.monitor->live || pcap_stats(capture.pcap, &stat))
		return;
	capture.monitor->stats[HPR_STAT_CAPTURE_DROPS] +=
		stat.ps_drop - capture.drops;
	capture.drops = stat.ps_drop;
}

static void report_losses(void)
{
	const struct hpr_monitor *monitor = capture.monitor;
	uint64_t drops = monitor->stats[HPR_STAT_CAPTURE_DROPS];
	uint64_t refusals = monitor->stats[HPR_STAT_OVER_LIMIT];

	if ((drops == capture.reported_drops &&
	     refusals == capture.reported_refusals) ||
	    (capture.reported_at &&
	     ler_now() - capture.reported_at < REPORT_PAUSE))
		return;
	if (drops != capture.reported_drops)
		log_warn(
			"the capture dropped %llu packets, which are missing from the counters; see --buffer",
			(unsigned long long)(drops - capture.reported_drops));
	if (refusals != capture.reported_refusals)
		log_warn(
			"%llu packets of new connections met the limit of %u connections; see --max-connections",
			(unsigned long long)(refusals -
					     capture.reported_refusals),
			monitor->settings.connections_max);
	capture.reported_drops = drops;
	capture.reported_refusals = refusals;
	capture.reported_at = ler_now();
}

/* "any" would go on without a word, and miss the interface's successor. */
static void check_interfaces(void)
{
	char name[IF_NAMESIZE], why[256];

	for (size_t i = 0; i < capture.source->interface_count; i++) {
		if (if_indextoname(capture.ifindexes[i], name) ||
		    errno != ENXIO)
			continue;
		snprintf(why, sizeof(why), "the interface %s is gone",
			 capture.source->interfaces[i]);
		break_down(why);
	}
}

static void tick(struct loop_timer *timer)
{
	check_interfaces();
	read_some(NULL);
	/* Packets from the last moment may still be with the kernel. */
	if (!capture.busy)
		hpr_monitor_advance(capture.monitor,
				    ler_now() - 5 * HPR_MS * DELIVERY_MS);
	capture_count_drops();
	report_losses();
	loop_timer_start(timer, TICK_MS);
}

static void read_file(void)
{
	const uint64_t *stats = capture.monitor->stats;

	if (pcap_loop(capture.pcap, -1, on_frame, NULL)) {
		capture.monitor->stats[HPR_STAT_TRUNCATED]++;
		refuse("read all of the file", pcap_geterr(capture.pcap));
	}
	hpr_monitor_finish(capture.monitor);
	log_info(
		"read %llu packets of the node, and skipped %llu truncated and %llu malformed",
		(unsigned long long)stats[HPR_STAT_PACKETS],
		(unsigned long long)stats[HPR_STAT_TRUNCATED],
		(unsigned long long)stats[HPR_STAT_MALFORMED]);
	report_losses();
}

void capture_start(void)
{
	static struct loop_timer timer = { .fire = tick };

	if (!capture.monitor->live) {
		read_file();
		return;
	}
	loop_watch(pcap_get_selectable_fd(capture.pcap), read_some, NULL);
	loop_timer_start(&timer, TICK_MS);
}

bool capture_close(void)
{
	if (capture.pcap)
		pcap_close(capture.pcap);
	capture.pcap = NULL;
	return !capture.failed;
}
