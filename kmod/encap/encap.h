/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Encapsulations: one-way tunnels to an endpoint. Each is a path with hops, as
 * an LSP is, and can be reached in three ways:
 *
 *   rule --------------------------------> ENCAP -> hops -> wrap
 *   rule ---------------> ENDPOINT ------> ENCAP
 *   route -> device ----> ENCAP_ID ------> ENCAP
 *
 * Its hops follow the route to the endpoint. The rows are under ln->lock.
 */
#ifndef LER_ENCAP_H
#define LER_ENCAP_H

#include "kmod/encap/wrap.h"
#include "kmod/lsp/lsp.h"

#define LER_ENCAP_IFNAME "ler0"

/* An entry of the index by endpoint. A row has one for each of its colours. */
struct ler_listing {
	struct rb_node node;
	struct ler_endpoint_key key;
	char name[LER_NAME_SIZE];
};

struct ler_encap_row {
	struct rb_node node;
	char name[LER_NAME_SIZE];
	struct rb_node by_id;
	u32 id;
	char id_name[LER_NAME_SIZE]; /* so that a transaction may swap two ids */

	struct ler_wrap *wrap;
	struct ler_labels entries;
	struct ler_labels colors;
	u32 vni;
	u8 payload;
	bool routes_only;
	bool drop_on_down;
	bool learned;

	struct ler_path *path;
	struct ler_path *id_path;
	struct ler_perf *perf;
	u32 listing_count;
	struct ler_listing listings[];
};

/* row.c. Names are zero-padded. */
struct ler_encap_row *ler_encap_find(struct ler_lsp_net *pn, const char *name);
struct ler_encap_row *ler_encap_find_id(struct ler_lsp_net *pn, u32 id);
void ler_encap_net_init(struct ler_lsp_net *pn);

/* compile.c */
struct ler_fwd *ler_encap_build(struct ler_txn *txn, struct ler_path *path,
				struct ler_hop_spec *hops);

/* device.c, under RCU */
void ler_encap_resolve(const struct ler_path *path, u64 commit_seq, bool ipv6,
		       struct ler_route *route);
void ler_encap_of_route(struct ler_net *ln, struct ler_route_id id, bool ipv6,
			struct ler_route *route);
bool ler_encap_is_device(const struct net_device *dev);
/* Consumes a packet whose route leads to the device. True if it was sent. */
bool ler_encap_output(struct ler_net *ln, struct sk_buff *skb);

/*
 * Before and after a transaction, under ln->batch_lock alone: set up what an
 * encap-add or encap-set will need, and take down what no row needs.
 */
int ler_encap_reserve(struct ler_net *ln, struct nlattr **tb, bool check_only,
		      struct netlink_ext_ack *extack);
void ler_encap_sync(struct ler_lsp_net *pn);
void ler_encap_net_stop(struct ler_lsp_net *pn);

/* pmtu.c */
int ler_pmtu_listen(struct ler_lsp_net *pn, bool wanted);

#endif
