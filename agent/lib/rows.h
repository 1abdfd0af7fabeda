/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel's rows as plain structs; uapi/ler.yaml says what the members mean.
 * In each, the key comes first, then the configuration, then the state that
 * only replies carry. One set of functions serves them all:
 *
 *	struct ler_ftn_row ftn;
 *
 *	ler_row_init(&ler_ftn_type, &ftn);
 *	ftn.id = 7;
 *	ler_row_get(client, &ler_ftn_type, &ftn, &err);
 *	ftn.disabled = true;
 *	ler_row_queue(&batch, &ler_ftn_type, LER_VERB_SET, &ftn, tag, &err);
 */
#ifndef LER_LIB_ROWS_H
#define LER_LIB_ROWS_H

#include "agent/lib/batch.h"

#define LER_PROTO_ANY 255
#define LER_DSCP_COUNT 64
#define LER_TC_UNSET 0xff
#define LER_DSCP_UNSET 0xff
#define LER_FTN_PLACES_MAX 64
#define LER_TABLE_COUNT 32 /* Change events have a bit for each. */

/* A string of octets. A length of 0 means that it is left out. */
#define LER_OCTETS(max)              \
	{                            \
		uint16_t len;        \
		uint8_t octets[max]; \
	}

struct ler_index LER_OCTETS(LER_INDEX_LEN_MAX);
struct ler_ip LER_OCTETS(16);
struct ler_descr LER_OCTETS(LER_DESCR_LEN_MAX);
struct ler_lsp_id LER_OCTETS(6);
struct ler_tc_map LER_OCTETS(LER_DSCP_COUNT);
struct ler_userdata LER_OCTETS(LER_USERDATA_LEN_MAX);
struct ler_record_key LER_OCTETS(LER_RECORD_KEY_LEN_MAX);

/* Ranges, each as its two ends: addresses of one family, or uint32_t. */
struct ler_address_list LER_OCTETS(LER_LIST_RANGES_MAX * 2 * 16);
struct ler_number_list LER_OCTETS(LER_LIST_RANGES_MAX * 2 * 4);

struct ler_labels {
	uint32_t count;
	uint32_t label[LER_STACK_DEPTH_MAX]; /* Top first. */
};

struct ler_xc_key {
	struct ler_index index, in_segment, out_segment;
};

struct ler_tunnel_key {
	uint32_t id, instance, ingress, egress;
};

struct ler_target_ref {
	uint8_t kind; /* LER_ACTION_NONE if there is no target. */
	bool by_name; /* Requests send @name if set, and else the key. */
	char name[LER_NAME_LEN_MAX + 1];
	struct ler_xc_key xc;
	struct ler_tunnel_key tunnel;
	/* A tunnel that is an encapsulation. Its key is its endpoint and colour. */
	bool is_encap, has_color;
	struct ler_ip endpoint;
	uint32_t color; /* Is all there is to a target of kind LER_ACTION_COLOR. */

	bool has_key; /* @xc or @tunnel is known. */
	uint8_t oper;
};

struct ler_police {
	uint64_t rate; /* 0 if there is no policer. */
	uint32_t burst; /* 0 for the default. */
	bool per_packet; /* Otherwise they are in bits and in octets. */
	uint8_t exceed_dscp; /* LER_DSCP_UNSET drops what exceeds. */
};

/* Large and mostly empty, so only the lengths are ever cleared. */
struct ler_ftn_lists {
	struct ler_address_list src, dst;
	struct ler_number_list sport, dport, proto, dscp, length, flow_label,
		icmp_type, icmp_code;
	char src_set[LER_NAME_LEN_MAX + 1], dst_set[LER_NAME_LEN_MAX + 1];
	uint8_t family[2]; /* Of @src and @dst, which may differ during an edit. */
};

struct ler_ftn_row {
	uint32_t id; /* 0 has the kernel choose. */

	char name[LER_NAME_LEN_MAX + 1];
	struct ler_descr descr;
	uint8_t fields, family;
	struct ler_ip src_min, src_max, dst_min, dst_max;
	uint16_t sport_min, sport_max, dport_min, dport_max;
	uint8_t proto, dscp, action;
	uint32_t mark, mark_mask; /* Not compared if the mask is 0. */
	uint32_t tcp_flags, tcp_flags_mask; /* Likewise. */
	uint8_t fragment, negated;
	struct ler_police police;
	uint8_t set_dscp; /* Or LER_DSCP_UNSET. */
	struct ler_target_ref target;
	bool drop_on_missing, drop_on_fallback, if_routed, logs;
	bool disabled;
	uint8_t storage;

	uint64_t packets, octets;
	uint64_t conform_packets, conform_octets, exceed_packets, exceed_octets;
	struct {
		uint64_t packets, octets;
		uint64_t conform_packets, conform_octets;
		uint64_t exceed_packets, exceed_octets;
	} cleared; /* Where those stood when they were last cleared. */
	uint32_t map_count;
	struct ler_attrs reply; /* For ler_ftn_places(). */
	char origin[LER_ORIGIN_LEN_MAX + 1];

	struct ler_ftn_lists lists; /* Configuration. */
};

struct ler_map_row {
	char iif[LER_IFNAME_LEN_MAX + 1]; /* Empty for all, or LER_IIF_LOCAL. */
	uint32_t ftn;

	bool has_after;
	uint32_t after;
	bool has_before; /* Only in a request, instead of @has_after. */
	uint32_t before;
	uint8_t storage;

	uint32_t ifindex;
	uint64_t packets, octets, created;
	struct {
		uint64_t packets, octets;
	} cleared;
	char origin[LER_ORIGIN_LEN_MAX + 1];
};

struct ler_list_row {
	char iif[LER_IFNAME_LEN_MAX + 1];

	uint32_t ifindex, rules, first, last;
};

struct ler_hop_row {
	struct ler_labels labels;
	struct ler_ip via;
	char dev[LER_IFNAME_LEN_MAX + 1];
	uint32_t weight; /* 0 stands for 1. */

	struct ler_index out_segment;
	uint8_t oper, reason, owner;
	uint32_t ifindex, mtu;
	uint64_t packets, octets;
	struct {
		uint64_t packets, octets;
	} cleared;
	uint64_t created; /* If it is followed. */
};

struct ler_lsp_row {
	char name[LER_NAME_LEN_MAX + 1];

	struct ler_ip follow;
	char follow_vrf[LER_IFNAME_LEN_MAX + 1];
	uint32_t follow_label; /* Instead of @follow, unless 0. */
	struct ler_labels inner;
	bool require_label;
	uint8_t pipe_ttl; /* 0 for the uniform model. */
	uint8_t tc; /* Or LER_TC_UNSET. */
	struct ler_tc_map tc_map;
	bool entropy, drop_on_down;
	char backup[LER_NAME_LEN_MAX + 1];
	uint8_t admin; /* 0 leaves it as it is. */
	struct ler_ip endpoint;
	uint32_t color, preference;
	bool adjacent;
	struct ler_descr descr;

	struct ler_index index;
	uint8_t oper, reason;
	bool on_backup, unrecognised;
	uint64_t packets, octets, errors, discards;
	struct {
		uint64_t packets, octets, errors, discards;
	} cleared;
	char origin[LER_ORIGIN_LEN_MAX + 1];

	/* Configuration, except that a followed route's are not sent. */
	uint32_t hop_count;
	struct ler_hop_row hop[LER_HOPS_MAX];
};

struct ler_out_segment_row {
	struct ler_index index;

	char dev[LER_IFNAME_LEN_MAX + 1];
	uint32_t label;
	bool no_push;
	struct ler_ip via;
	bool disabled;
	uint8_t storage, owner;

	uint32_t ifindex;
	struct ler_index xc;
	uint64_t packets, octets, errors, discards, fragmented, created;
	char origin[LER_ORIGIN_LEN_MAX + 1];
};

struct ler_label_row {
	struct ler_index stack;
	uint32_t position;

	uint32_t label;
	bool disabled;
	uint8_t storage;

	char origin[LER_ORIGIN_LEN_MAX + 1];
};

struct ler_xc_row {
	struct ler_xc_key key;

	struct ler_lsp_id lsp_id;
	struct ler_index stack;
	uint8_t admin;
	bool disabled;
	uint8_t storage, owner;
	uint32_t weight;

	uint8_t oper;
	char lsp[LER_NAME_LEN_MAX + 1];
	char origin[LER_ORIGIN_LEN_MAX + 1];
};

struct ler_tunnel_row {
	struct ler_tunnel_key key;

	char name[LER_NAME_LEN_MAX + 1];
	struct ler_descr descr;
	struct ler_target_ref target;
	bool interface;
	uint8_t admin;
	bool disabled;
	uint8_t storage, owner;
	struct ler_userdata userdata;

	uint8_t oper;
	bool on_backup;
	uint32_t ifindex, transitions, path_changes;
	uint64_t packets, octets, errors;
	uint64_t created, first_up, up_time, path_changed;
	char origin[LER_ORIGIN_LEN_MAX + 1];
};

struct ler_record_row {
	uint32_t kind;
	struct ler_record_key key;

	struct ler_userdata value;

	char origin[LER_ORIGIN_LEN_MAX + 1];
};

/* Room for a row of any type. */
union ler_any_row {
	struct ler_ftn_row ftn;
	struct ler_map_row map;
	struct ler_list_row list;
	struct ler_lsp_row lsp;
	struct ler_out_segment_row out_segment;
	struct ler_label_row label;
	struct ler_xc_row xc;
	struct ler_tunnel_row tunnel;
	struct ler_record_row record;
};

struct ler_info {
	uint64_t generation, instance;
	char version[64];
	struct {
		uint32_t rows;
		uint64_t changed;
	} table[LER_TABLE_COUNT]; /* By enum ler_table_id. */
	uint32_t next_ftn;
	struct ler_index next_out_segment, next_stack, next_xc;
	bool has_next_tunnel;
	uint32_t next_tunnel, tunnels_up;
};

struct ler_probe {
	char iif[LER_IFNAME_LEN_MAX + 1];
	struct ler_ip src, dst;
	uint8_t proto, dscp;
	bool has_ports;
	uint16_t sport, dport;
	uint32_t mark, length, flow_label, icmp_type, icmp_code, tcp_flags;
	uint8_t fragment;
};

/* How a struct maps to attributes: see codec.h. */
struct ler_row_type;

extern const struct ler_row_type ler_ftn_type, ler_map_type, ler_list_type,
	ler_lsp_type, ler_out_segment_type, ler_label_type, ler_xc_type,
	ler_tunnel_type, ler_record_type, ler_probe_type, ler_hop_type;

/* For dumps of the paths that follow a route. Its key is the index. */
extern const struct ler_row_type ler_follower_type;

/* Sets the defaults, not all of which are zero. */
void ler_row_init(const struct ler_row_type *type, void *row);

/* The daemon that added @row, or "". */
const char *ler_row_origin(const struct ler_row_type *type, const void *row);

/* Defaults are left out, so equal configurations encode to equal bytes. */
void ler_row_put_key(struct nlmsghdr *nlh, const struct ler_row_type *type,
		     const void *row);
void ler_row_put_config(struct nlmsghdr *nlh, const struct ler_row_type *type,
			const void *row);

/* Decodes a reply or an event. -EPROTO if an attribute does not fit. */
int ler_row_parse(const struct ler_row_type *type, struct ler_attrs attrs,
		  void *row);

int ler_row_queue(struct ler_batch *batch, const struct ler_row_type *type,
		  enum ler_verb verb, const void *row, uintptr_t tag,
		  struct ler_error *err);

/* Reads the row whose key is in @row. If there is none: -ENOENT, @row kept. */
int ler_row_get(struct ler_client *client, const struct ler_row_type *type,
		void *row, struct ler_error *err);

struct ler_row_dump {
	/* Start at this row's key. For maps, it also confines to one list. */
	const void *from;
	uint32_t limit; /* 0 for all. */
	bool in_order; /* Maps only: in the order of matching. */

	int (*row)(const void *row, void *data); /* As ler_msg_fn. */
	void (*restart)(void *data); /* As for ler_dump(). */
	void *data;
};

int ler_row_dump(struct ler_client *client, const struct ler_row_type *type,
		 const struct ler_row_dump *dump, struct ler_error *err);

int ler_info_get(struct ler_client *client, struct ler_info *info,
		 struct ler_error *err);

/* Reads the tunnel called @row->name. */
int ler_tunnel_get_by_name(struct ler_client *client,
			   struct ler_tunnel_row *row, struct ler_error *err);

/* Reads the rule called @row->name. */
int ler_ftn_get_by_name(struct ler_client *client, struct ler_ftn_row *row,
			struct ler_error *err);

/* @cmd is ftn-match or trace. */
int ler_probe_ask(struct ler_client *client, uint8_t cmd,
		  const struct ler_probe *probe, struct ler_attrs *reply,
		  struct ler_error *err);

/* Returns 1 and the winning rule, or 0 if none matches. */
int ler_ftn_match(struct ler_client *client, const struct ler_probe *probe,
		  struct ler_ftn_row *rule, struct ler_error *err);

/*
 * Decodes and counts the places that came with @rule. Call it before the client
 * that read the rule is used again, or inside the dump's callback.
 */
int ler_ftn_places(const struct ler_ftn_row *rule,
		   struct ler_map_row places[LER_FTN_PLACES_MAX]);

static inline bool ler_lsp_follows(const struct ler_lsp_row *lsp)
{
	return lsp->follow.len || lsp->follow_label;
}

/* Whether @index is left out or is the single octet 0. */
static inline bool ler_index_is_none(const struct ler_index *index)
{
	return !index->len || (index->len == 1 && !index->octets[0]);
}

#endif
