/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The maintenance rows of RFC 7697, and pseudowires. All under ln->lock.
 *
 * BFD itself runs in a daemon. The kernel carries its packets, keeps what it
 * reports, and takes paths out of service by that.
 */
#ifndef LER_OAM_H
#define LER_OAM_H

#include "kmod/lsp/lsp.h"

#define LER_OAM_NAME_SIZE (LER_OAM_NAME_LEN_MAX + 1)

struct ler_meg {
	struct rb_node node;
	__be32 id;
	struct rb_node by_name;
	char name[LER_OAM_NAME_SIZE];
	char cc[3], icc[7], umc[8];
	u8 operator_type, service, location, flow;
	struct ler_row_meta meta;
	u8 multiplier;
	u16 interval, wait_to_restore;
	u32 global_id, peer_global_id;
	u8 faults; /* as last announced */
};

struct ler_me_key {
	__be32 meg, id, mp;
};

struct ler_report {
	u8 state, diag, remote_state, remote_diag, hold;
	bool misconnected;
	u32 learned_label, tx_interval, detect_time;
	u64 changed;
};

/* What the daemon last said. It outlives changes to the row. */
struct ler_session {
	spinlock_t lock; /* guards report */
	struct ler_report report;
	refcount_t refs;
};

struct ler_me {
	struct rb_node node;
	struct ler_me_key key;
	struct rb_node by_name;
	struct {
		__be32 meg;
		char text[ALIGN(LER_OAM_NAME_SIZE, 4)];
		__be32 id, mp;
	} name;
	struct ler_row_meta meta;
	u8 kind, direction;
	u16 peer_tunnel, peer_instance;
	u32 source_mep, sink_mep, in_label, pw;
	struct ler_port *port;
	struct ler_path *target;
	struct ler_session *session;
};

/* What outlives changes to the row of a pseudowire. */
struct ler_pw_state {
	struct ler_counter in, out;
	atomic64_t errors;
	bool failed; /* by OAM; packets read it */
	bool failing; /* the same while it is being worked out */
	u8 oper; /* as of changed */
	u64 created, changed;
	refcount_t refs;
};

struct ler_pw {
	struct rb_node node;
	__be32 id;
	struct rb_node by_label;
	__be32 in_label;
	struct rb_node by_circuit;
	char circuit[IFNAMSIZ];
	struct rb_node by_name;
	char name[LER_NAME_SIZE];
	u32 out_label;
	u8 admin;
	struct ler_port *port;
	struct ler_path *target;
	struct ler_pw_state *state;
	u8 descr_len;
	u8 descr[];
};

/* Admits so many packets in each tenth of a second. */
struct ler_rate_limit {
	unsigned long period;
	atomic_t packets;
};

/* Users see the names in net.c. */
enum ler_oam_stat {
	LER_OAM_SENT,
	LER_OAM_RECEIVED,
	LER_OAM_DROP_MALFORMED,
	LER_OAM_DROP_UNEXPECTED,
	LER_OAM_DROP_FLOOD,
	LER_OAM_DROP_NO_LISTENER,
	LER_OAM_DROP_BACKLOG,
	LER_OAM_DROP_MISCONNECTED,
	LER_PW_DROP_DOWN,
	LER_PW_DROP_TOO_BIG,
	LER_PW_DROP_MALFORMED,
	LER_PW_DROP_NO_MEMORY,
	LER_PW_DROP_TRANSMIT,
	__LER_OAM_STAT_COUNT
};

struct ler_oam_stats {
	u64 count[__LER_OAM_STAT_COUNT];
};

enum ler_listener {
	LER_LISTENER_CHANNEL,
	LER_LISTENER_ECHO,
	LER_LISTENERS,
};

struct ler_oam_net {
	/* What packets read. */
	struct ler_slot view;
	struct ler_net *ln;
	struct ler_oam_stats __percpu *stats;
	u32 listener[LER_LISTENERS]; /* netlink port IDs, or 0 */

	struct ler_rate_limit bare ____cacheline_aligned_in_smp;
	struct ler_rate_limit unknown_labels, echoes;

	struct ler_table megs, megs_by_name, mes, mes_by_name;
	struct ler_table pws, pws_by_label, pws_by_circuit, pws_by_name;
	bool changed; /* in the running transaction */
	bool stopped;
	spinlock_t holds_lock; /* see status.c */
	struct list_head held_paths;
	struct work_struct status_work;
	struct delayed_work labels_work;

	/* Only hooks_work and the notifier, both under the RTNL, use these. */
	struct delayed_work hooks_work;
	struct notifier_block notifier;
	struct xarray hooks;
	bool hooked;
};

static inline void ler_oam_count(struct ler_oam_net *on, enum ler_oam_stat stat,
				 u32 packets)
{
	this_cpu_add(on->stats->count[stat], packets);
}

/* net.c */
extern const struct ler_subsys ler_oam_subsys;

/* meg.c */
extern const struct ler_table_type ler_meg_type, ler_meg_name_type;
struct ler_meg *ler_meg_find(struct ler_oam_net *on, __be32 id);
void ler_meg_settle(struct ler_oam_net *on, struct ler_meg *meg);

/* me.c */
extern const struct ler_table_type ler_me_type, ler_me_name_type;
void ler_me_parse_key(struct nlattr **tb, void *key);
void ler_session_put(struct ler_session *session);
struct ler_report ler_session_read(struct ler_session *session);

/* pw.c */
extern const struct ler_table_type ler_pw_type, ler_pw_label_type,
	ler_pw_circuit_type, ler_pw_name_type;
struct ler_pw *ler_pw_find(struct ler_oam_net *on, u32 id);
void ler_pw_state_put(struct ler_pw_state *state);
enum ler_oper ler_pw_oper(const struct ler_pw *pw);

/* status.c */
enum ler_me_role ler_me_role(struct ler_oam_net *on, const struct ler_me *me);
u8 ler_me_faults(struct ler_oam_net *on, const struct ler_me *me);
struct ler_fwd *ler_me_lsp(const struct ler_me *me);
void ler_status_init(struct ler_oam_net *on);
void ler_status_stop(struct ler_oam_net *on);
void ler_status_exit(struct ler_oam_net *on);
/* These three need no mutex. */
void ler_status_kick(struct ler_oam_net *on);
void ler_status_relabel(struct ler_oam_net *on);
void ler_status_hold(struct ler_oam_net *on, struct ler_path *path, u8 hold);

/* hook.c */
void ler_hooks_init(struct ler_oam_net *on);
void ler_hooks_kick(struct ler_oam_net *on);

#endif
