// SPDX-License-Identifier: GPL-2.0
/*
 * usage: bench-ipfix COLLECTOR FLOWS DATAGRAMS_A_SECOND
 *
 * Sends made-up five-tuples, with interfaces and a label, through the exporter's
 * encoder and socket. Each has random ends and counts, so none compresses well.
 */
#include <error.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "agent/cmd/flowd/collector.h"
#include "agent/cmd/flowd/stream.h"

#define BURST 16

static struct collector collector = { .mtu = 1400 };
static struct ler_error err;
static struct mmsghdr headers[BURST];
static unsigned int waiting;
static unsigned long octets, datagrams;

static int send_burst(void)
{
	unsigned int count = waiting;

	waiting = 0;
	ler_sleep_until(collector_pace(&collector, count));
	if (sendmmsg(collector.fd, headers, count, 0) != (int)count)
		return collector_failed(&collector, errno, &err);
	return 0;
}

static int take(const void *message, size_t len, void *data)
{
	static uint8_t texts[BURST][STREAM_MESSAGE_MAX];
	static struct iovec parts[BURST];

	parts[waiting] =
		(struct iovec){ memcpy(texts[waiting], message, len), len };
	headers[waiting] = (struct mmsghdr){
		.msg_hdr = { .msg_iov = &parts[waiting], .msg_iovlen = 1 }
	};
	octets += len;
	datagrams++;
	return ++waiting < BURST ? 0 : send_burst();
}

static void add_key(struct ler_flow_row *flow, uint16_t attribute, uint8_t len,
		    uint32_t value)
{
	struct ler_flow_key *key = &flow->keys[flow->key_count++];

	key->attribute = attribute;
	key->len = len;
	memset(key->mask, 0xff, len);
	for (; len--; value >>= 8)
		key->value[len] = value;
}

static int put_flow(struct stream *stream, uint64_t now_ms)
{
	static struct ler_flow_row flow = { .sample = 1,
					    .peer_type = LER_PEER_TYPE_IPV4 };
	struct record_delta delta = { &flow, RECORD_FORWARD, RECORD_IDLE,
				      now_ms - random() % 60000, now_ms };
	int ret = 0;

	flow.key_count = 0;
	add_key(&flow, LER_RTFM_SOURCE_PEER_TYPE, 1, LER_PEER_TYPE_IPV4);
	add_key(&flow, LER_RTFM_SOURCE_PEER_ADDRESS, 4, random());
	add_key(&flow, LER_RTFM_DEST_PEER_ADDRESS, 4, random());
	add_key(&flow, LER_RTFM_SOURCE_TRANS_TYPE, 1, IPPROTO_TCP);
	add_key(&flow, LER_RTFM_SOURCE_TRANS_ADDRESS, 2, random());
	add_key(&flow, LER_RTFM_DEST_TRANS_ADDRESS, 2, 443);
	add_key(&flow, LER_RTFM_SOURCE_INTERFACE, 4, 1);
	add_key(&flow, LER_RTFM_DEST_INTERFACE, 4, 1);
	add_key(&flow, LER_RTFM_TOP_LABEL, 4, 16 + random() % 1000);
	for (; !ret && delta.way <= RECORD_REVERSE; delta.way++) {
		delta.packets[delta.way] = 1 + random() % 100;
		delta.octets[delta.way] =
			delta.packets[delta.way] * (40 + random() % 1460);
		ret = stream_put(stream, &delta);
	}
	return ret;
}

int main(int argc, char *argv[])
{
	struct stream_config config = { .send = take, .err = &err };
	uint64_t now_ms = (ler_now() + ler_epoch_offset()) / LER_NS_PER_MS;
	struct stream *stream;
	int ret = 0;

	if (argc != 4)
		error(2, 0, "expected COLLECTOR FLOWS DATAGRAMS_A_SECOND");
	collector.rate = strtoul(argv[3], NULL, 10);
	if (collector_parse(&collector, argv[1], &err) ||
	    collector_open(&collector, &err))
		error(1, 0, "%s", err.text);
	config.message_size = collector.message_size;
	stream = stream_new(&config);
	for (unsigned long left = strtoul(argv[2], NULL, 10);
	     stream && !ret && left; left--)
		ret = put_flow(stream, now_ms);
	if (!stream || ret || stream_flush(stream) || send_burst())
		error(1, 0, "%s", err.text);
	stream_free(stream);
	printf("%lu %lu\n", datagrams, octets);
	return 0;
}
