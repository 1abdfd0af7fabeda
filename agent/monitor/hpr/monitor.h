/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a bystander can tell of one HPR node from its packets.
 *
 * monitor.c sorts the frames. node.c keeps the node's links, labels and NCEs,
 * and finds out which packets it only forwards. The others belong to its RTP
 * connections, which table.c stores, match.c finds and pairs, and rtp.c follows.
 * switch.c tells when and why they change their paths.
 *
 * Times are in ns on the clock of the packets, except those called "stamp",
 * which are ler_now()'s. Every table has a limit, and the work for a packet too.
 */
#ifndef LER_HPR_MONITOR_H
#define LER_HPR_MONITOR_H

#include "agent/lib/print.h"
#include "agent/lib/sorted.h"
#include "agent/lib/words.h"
#include "agent/monitor/hpr/stream.h"

#define HPR_NODE_ROWS_MAX 4096 /* links, labels and NCEs, of each */
#define HPR_PATH_MAX 63
#define HPR_RECENT 4096

enum hpr_side {
	HPR_LOCAL,
	HPR_REMOTE,
	HPR_SIDES
};

/* The numbers of these three are RFC 2238's. */
enum hpr_state {
	HPR_LISTENING = 1,
	HPR_CALLING,
	HPR_CONNECTED,
	HPR_SWITCHING,
	HPR_DISCONNECTING,
};

enum hpr_cause {
	HPR_CAUSE_UNKNOWN,
	HPR_CAUSE_CONNECTION = 2,
	HPR_CAUSE_LINK,
	HPR_CAUSE_ON_DEMAND = 5,
};

enum hpr_nce_types {
	HPR_NCE_CONTROL_POINT = 1 << 0,
	HPR_NCE_ROUTE_SETUP = 1 << 3,
};

/* Each frame counts as one of those before HPR_STAT_TRANSIT, if at all. */
enum hpr_stat {
	HPR_STAT_PACKETS,
	HPR_STAT_TRUNCATED,
	HPR_STAT_MALFORMED,
	HPR_STAT_COPIES,
	HPR_STAT_TRANSIT,
	HPR_STAT_UNKNOWN_LABEL,
	HPR_STAT_OVER_LIMIT,
	HPR_STAT_ROWS_REFUSED,
	HPR_STAT_CAPTURE_DROPS,
	HPR_STATS,
};

struct hpr_settings {
	struct ler_ip node;
	char name[HPR_NAME_SIZE]; /* empty to learn it */
	uint32_t label_len; /* or 0 */
	uint32_t connections_max, history_max;
	uint32_t idle_seconds, linger_seconds;
};

#define HPR_SETTINGS_DEFAULT                                  \
	{                                                     \
		.connections_max = 10000, .history_max = 256, \
		.idle_seconds = 900, .linger_seconds = 60,    \
	}

/* The rows of node.c all begin so. */
struct hpr_row {
	uint64_t seen; /* UINT64_MAX for a configured one */
	union {
		struct hpr_id id;
		struct ler_ip peer;
	};
};

struct hpr_link {
	struct hpr_row row;
	struct hpr_tg tg;
	bool testing; /* the node awaits the reply to a TEST */
	uint64_t failed; /* when it last showed to be down, or 0 */
};

struct hpr_label {
	struct hpr_row row;
	enum {
		HPR_LABEL_UNUSED,
		HPR_LABEL_NCE,
		HPR_LABEL_TG
	} type;
	struct hpr_tg tg; /* as configured */
	struct ler_ip next_hop; /* as seen */
	uint64_t packets, stamp;
};

struct hpr_nce {
	struct hpr_row row;
	unsigned int types;
	uint64_t told_by; /* the serial of the connection, or 0 for no instance */
	uint8_t instance[HPR_INSTANCE_LEN];
};

/* The adjacent node, and the labels as they cross the link to it. */
struct hpr_path {
	struct ler_ip peer;
	uint8_t len;
	uint8_t labels[HPR_PATH_MAX]; /* the last so many */
};

struct hpr_end {
	struct hpr_party party;
	bool has_tcid;
	uint64_t tcid; /* as it stands in the packets that this end receives */
	struct hpr_path path; /* of its last packet */
	struct hpr_stream sent;
	bool has_received, has_switching;
	uint32_t received; /* from its last status segment */
	struct hpr_switching switching;
};

struct hpr_outcomes {
	uint64_t successful, failed;
};

struct hpr_connection {
	uint64_t serial;
	struct ler_ip peer;
	uint8_t priority;
	struct hpr_end ends[HPR_SIDES];
	char topic[HPR_SYMBOL_MAX + 1];
	enum hpr_state state;
	bool saw_setup;
	enum hpr_side caller;
	bool guessed; /* only the lack of others paired its directions */
	bool has_fault, dead;
	uint32_t sense;
	uint64_t first_seen, last_seen, stamp;
	struct hpr_route route; /* from the node */

	/* The last path switch, which may be under way. */
	struct {
		enum hpr_side by;
		enum hpr_cause cause;
		uint64_t began, ended;
		uint64_t heard; /* when the other end first sent since, or 0 */
		struct hpr_path old; /* the node's */
		struct hpr_route old_route;
	} change;
	struct hpr_outcomes switches, after_errors, on_demand;
};

/* A path switch that has ended. */
struct hpr_switch {
	struct hpr_id nce;
	uint64_t tcid;
	uint32_t index;
	struct hpr_party remote;
	bool has_remote_tcid, successful;
	uint64_t remote_tcid;
	enum hpr_side by;
	enum hpr_cause cause;
	uint64_t began, ended; /* since the epoch */
	struct hpr_path old, new;
	struct hpr_route old_route, new_route;
};

/* One of the two switches that turn counters off. */
struct hpr_counting {
	bool on;
	uint64_t changed; /* since the epoch */
	uint64_t stamp;
};

struct hpr_monitor {
	struct hpr_settings settings;
	char name[HPR_NAME_SIZE];
	uint64_t now, swept;
	uint64_t to_epoch; /* makes a time one since the epoch */
	bool live; /* times are ler_now()'s, and pass without packets */
	uint64_t stats[HPR_STATS], setups, labels_found;
	struct hpr_counting anr_counting, rtp_counting;

	struct sorted links, labels, nces;
	struct sorted connections; /* by age */
	struct sorted by_tcid[HPR_SIDES];
	struct sorted by_index; /* those with a local NCE and TCID */
	struct sorted halves; /* those that lack one TCID */
	uint64_t serial;
	struct sorted history; /* by connection */
	struct hpr_switch *switches; /* the same, as a ring */
	uint64_t switch_count;

	/* Caches of recent packets, by a digest. */
	struct hpr_sighting {
		uint32_t digest, point;
		uint64_t time;
	} sightings[HPR_RECENT];
	struct hpr_arrival {
		uint8_t thdr[HPR_THDR_LEN];
		struct hpr_path path;
		uint64_t time, connection; /* its serial, or 0 */
		bool counted;
	} arrivals[HPR_RECENT];
};

/* A packet of RTP, and how it went. */
struct hpr_event {
	const struct hpr_packet *packet;
	enum hpr_side from;
	struct hpr_path path;
};

/* monitor.c. NULL if out of memory. */
struct hpr_monitor *hpr_monitor_new(const struct hpr_settings *settings);
void hpr_monitor_free(struct hpr_monitor *monitor);
void hpr_monitor_frame(struct hpr_monitor *monitor, int link_type,
		       const uint8_t *frame, size_t len, uint64_t time);
/* No packet from before this time is to come. */
void hpr_monitor_advance(struct hpr_monitor *monitor, uint64_t time);
/* No packet at all is to come. */
void hpr_monitor_finish(struct hpr_monitor *monitor);
uint64_t hpr_monitor_now(const struct hpr_monitor *monitor);
uint64_t hpr_epoch_now(void);

/* node.c */
void hpr_node_init(struct hpr_monitor *monitor);
bool hpr_node_configure(struct hpr_monitor *monitor, const struct hpr_id *label,
			const struct hpr_tg *tg);
void hpr_node_link(struct hpr_monitor *monitor, enum hpr_side from,
		   const struct ler_ip *peer, const struct hpr_packet *packet);
void hpr_node_receive(struct hpr_monitor *monitor,
		      const struct hpr_event *event);
void hpr_node_send(struct hpr_monitor *monitor, const struct hpr_event *event);
void hpr_node_sweep(struct hpr_monitor *monitor);
struct hpr_tg hpr_label_tg(const struct hpr_monitor *monitor,
			   const struct hpr_label *label);

/* table.c. Unfile a connection while its TCIDs, NCE, peer or state change. */
bool hpr_table_init(struct hpr_monitor *monitor);
void hpr_table_free(struct hpr_monitor *monitor);
struct hpr_connection *hpr_table_add(struct hpr_monitor *monitor,
				     const struct hpr_event *event);
void hpr_table_remove(struct hpr_monitor *monitor,
		      struct hpr_connection *connection);
void hpr_table_file(struct hpr_monitor *monitor,
		    struct hpr_connection *connection);
void hpr_table_unfile(struct hpr_monitor *monitor,
		      struct hpr_connection *connection);
void hpr_table_remove_dead(struct hpr_monitor *monitor);
void hpr_table_record(struct hpr_monitor *monitor,
		      const struct hpr_switch *record);
bool hpr_is_half(const struct hpr_connection *connection);
int hpr_ip_compare(const struct ler_ip *a, const struct ler_ip *b);
bool hpr_path_equal(const struct hpr_path *a, const struct hpr_path *b);
bool hpr_path_ends_with(const struct hpr_path *path, const uint8_t *labels,
			size_t len);

/* match.c */
struct hpr_connection *hpr_match(struct hpr_monitor *monitor,
				 const struct hpr_event *event);
/* The connection that had this TCID of the sender's until now, or NULL. */
struct hpr_connection *hpr_match_holder(struct hpr_monitor *monitor,
					const struct hpr_event *event,
					const struct hpr_party *sender,
					uint64_t tcid);
/* These return the half that remains, which may be the other. */
struct hpr_connection *hpr_join(struct hpr_monitor *monitor,
				struct hpr_connection *a,
				struct hpr_connection *b);
struct hpr_connection *hpr_pair(struct hpr_monitor *monitor,
				struct hpr_connection *half);
/* Pairs halves that are this old and have no alternative. */
void hpr_pair_lone(struct hpr_monitor *monitor, uint64_t age);

/* rtp.c. Returns the connection, or NULL at the limit. */
struct hpr_connection *hpr_rtp_follow(struct hpr_monitor *monitor,
				      const struct hpr_event *event);
void hpr_rtp_sweep(struct hpr_monitor *monitor);
bool hpr_is_setup(const struct hpr_packet *packet);
/* The timers that the node announced, or else its partner's. May be NULL. */
const struct hpr_switching *hpr_timers(const struct hpr_connection *connection);
struct hpr_rate hpr_send_rate(const struct hpr_monitor *monitor,
			      const struct hpr_connection *connection);

/* switch.c */
void hpr_switch_follow(struct hpr_monitor *monitor,
		       struct hpr_connection *connection,
		       const struct hpr_event *event);
/* Ends the one under way, for want of a clear answer by then. */
void hpr_switch_give_up(struct hpr_monitor *monitor,
			struct hpr_connection *connection, uint64_t time);
/* Whether the node's path may change without that being a new switch. */
bool hpr_is_settling(const struct hpr_monitor *monitor,
		     const struct hpr_connection *connection);

/* show.c */
int hpr_show(const struct hpr_monitor *monitor, struct ler_printer *out,
	     struct ler_words *words);

#endif
