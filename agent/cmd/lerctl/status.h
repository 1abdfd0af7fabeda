/* SPDX-License-Identifier: GPL-2.0 */
/* How status, top and metrics read the state of a router. */
#ifndef LER_LERCTL_STATUS_H
#define LER_LERCTL_STATUS_H

#include "agent/cmd/lerctl/lerctl.h"

/* status_rows.c */

/* As ctl_each_row(), but a transaction meanwhile does no harm: each row is whole. */
int status_each_row(struct ctl *ctl, const struct ler_row_type *type,
		    int (*fn)(const void *row, void *data), void *data);

enum status_since {
	STATUS_SINCE_LOADED,
	STATUS_SINCE_CLEARED
};

/* The counters of "lerctl stats". */
int status_each_counter(struct ctl *ctl, enum status_since since,
			void (*fn)(const char *name, uint64_t value,
				   void *data),
			void *data);

enum status_path_kind {
	STATUS_LSP,
	STATUS_TUNNEL,
	STATUS_ENCAP,
	STATUS_PW,
	STATUS_PATH_KINDS
};

enum status_path_state {
	STATUS_UP,
	STATUS_DOWN,
	STATUS_ON_BACKUP,
	STATUS_DISABLED,
	STATUS_PATH_STATES
};

extern const char *const status_kind_names[STATUS_PATH_KINDS];
extern const char *const status_state_names[STATUS_PATH_STATES];

/* What paths of all kinds have in common. */
struct status_path {
	enum status_path_kind kind;
	uint32_t id; /* Of a pseudowire, whose name need not be unique. */
	char name[LER_NAME_LEN_MAX + 1];

	enum status_path_state state;
	uint64_t packets, octets; /* Sent. */
};

int status_each_path(struct ctl *ctl,
		     int (*fn)(const struct status_path *path, void *data),
		     void *data);

/* Its kind, name and state. */
void status_print_path(struct ler_printer *out, const struct status_path *path);

/* status_daemons.c */

enum status_daemon {
	STATUS_SNMPD,
	STATUS_OAMD,
	STATUS_BGPD,
	STATUS_FLOWD,
	STATUS_READER,
	STATUS_HPRD,
	STATUS_APPLD,
	STATUS_DAEMONS
};

enum status_process {
	STATUS_ABSENT,
	STATUS_RUNNING,
	STATUS_STOPPED, /* By a signal. */
};

extern const char *const status_daemon_names[STATUS_DAEMONS];

/* Looks for their processes in this network namespace. */
int status_find_daemons(enum status_process found[STATUS_DAEMONS],
			struct ler_error *err);

/* status_bgp.c */

#define STATUS_BGP_PEERS_MAX 64

enum status_answer {
	STATUS_ANSWERED,
	STATUS_AWAY,
	STATUS_SILENT,
	STATUS_REFUSED, /* This user may not ask. */
};

struct status_bgp_peer {
	char address[LER_FORMAT_SIZE];
	bool established;
	uint64_t as, seconds, prefixes, sessions, updates, malformed;
};

struct status_bgp {
	enum status_answer answer; /* The rest is only valid if there is one. */
	uint64_t prefixes, installed;
	size_t peer_count;
	struct status_bgp_peer peers[STATUS_BGP_PEERS_MAX];
};

/* Takes two seconds at most. Fails only if it cannot put the question. */
int status_ask_bgp(struct status_bgp *bgp, struct ler_error *err);

/* Reads what "bgp show summary" and "bgp show peers" print. */
int status_parse_bgp(struct status_bgp *bgp, const struct ler_text *text);

#endif
